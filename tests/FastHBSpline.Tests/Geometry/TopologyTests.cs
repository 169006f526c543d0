using NUnit.Framework.Constraints;
using static FastHBSpline.Tests.Geometry.Remodel;

namespace FastHBSpline.Tests.Geometry;

internal sealed class TopologyTests
{
    private static readonly Patch Left = Box((0, 1), (0, 1)), Right = Box((1, 2), (0, 1));
    private static readonly (PatchSide, PatchSide)[] Joined = [(new(1, 2), new(2, 1))];

    [Test]
    public void AnInterfaceIsFoundInEveryOrientation([Values(2, 3)] int d)
    {
        double[] inside = new[] { 0.23, 0.71, 0.42 }[..d];
        for (int turn = 0; turn < 2 * Symmetries(d); turn++)
        {
            var domain = Domain.FromPatches([Block(d, 0).Turned(turn * 7 / 2 % Symmetries(d)), Block(d, 1).Turned(turn / 2)]);
            PatchInterface joint = domain.Interfaces.Single();
            double[] here = [.. inside], there = new double[d];
            for (int k = 0; k < d; k++) there[joint.DirectionMap[k]] = joint.Reversed[k] ? 1 - here[k] : here[k];
            here[joint.First.Direction] = joint.First.IsUpper ? 1 : 0;
            there[joint.Second.Direction] = joint.Second.IsUpper ? 1 : 0;
            Assert.That(domain.Patches[1].Evaluate(there), Is.EqualTo(domain.Patches[0].Evaluate(here)).Within(1e-14));
            Assert.That(domain.Boundaries, Has.Count.EqualTo(4 * d - 2));
        }
    }

    [Test]
    public void ASlightMoveJoinsAndALargerOneIsRefused([Values(1e-6, 1, 1e6)] double size, [Values(0, 1e5)] double offset,
        [Values(1, 1e-3, 1e3)] double height, [Values] bool stated)
    {
        double length = size * Math.Max(height, 1);
        Patch left = Box((0, 1), (0, height)).Moved(size, offset * size, 0);
        Domain Build(double dx, double dy) =>
            Domain.FromPatches([left, left.Moved(1, size + dx * length, dy * length)], stated ? Joined : null);

        Domain joined = Build(1e-9, 0);
        Assert.That(joined.Interfaces, Has.Count.EqualTo(1));
        Assert.That(joined.Patches[1].Evaluate(0, 0.5), Is.EqualTo(joined.Patches[0].Evaluate(1, 0.5)));
        string distance = FormattableString.Invariant($"of {1e-3 * length:g3} ");
        Assert.That(() => Build(1e-3, 0), Refused("patch 1 side 2 and patch 2 side 1", "a gap " + distance));
        Assert.That(() => Build(-0.9e-3, 0), Refused("patch 1 side 2 and patch 2 side 1", "an overlap"));
        Assert.That(() => Build(0, 1e-3), Refused("patch 1 side 2 and patch 2 side 1", distance));
    }

    [Test]
    public void TheToleranceCanBeLoosened() =>
        Assert.That(Domain.FromPatches([Left, Right.Moved(1, 1e-3, 0)], tolerance: 2e-3).Patches[1].Points, Has.Member(1.0));

    [Test]
    public void KnotsThatAgreeToFiveDecimalsEndUpMatching()
    {
        var domain = Domain.FromPatches([Strip(0, 0.33333, 1 / 3.0), Strip(1, 1 / 3.0, 1 / 3.0).Turned(2)]);
        Assert.That(domain.Patches[1].Knots[1][2], Is.EqualTo(1 - domain.Patches[0].Knots[1][2]));
    }

    [Test]
    public void BuildingADomainAgainChangesNoBit()
    {
        Domain first = Domain.FromPatches([Block(3, 0), Block(3, 1).Moved(1, 1e-9, 0, 0), Block(3, 2)]).Shuffled(new Random(3));
        var second =
            Domain.FromPatches(first.Patches.Select(patch => new Patch(patch.Degrees, patch.Knots, patch.Points, patch.Weights)),
            first.Interfaces.Select(joint => (joint.First, joint.Second)), first.Boundaries);
        Assert.That(GeometryText.Write(second, "G+Smo"), Is.EqualTo(GeometryText.Write(first, "G+Smo")));
    }

    [Test]
    public void KnotsThatDoNotMatchAreRefused([Values] bool stated)
    {
        var interfaces = stated ? Joined : null;
        Assert.That(() => Domain.FromPatches([Strip(0, 0.5, 0.5), Strip(1, 0.4, 0.4)], interfaces),
            Refused("patch 1 side 2 and patch 2 side 1", "knots that do not match", "0.1 apart"));
        Assert.That(() => Domain.FromPatches([Left, Strip(1, 0.5, 0.5)], interfaces), Refused("1 and 2 spans"));
        Assert.That(() => Domain.FromPatches([Strip(0, 0.5, 0.5), Strip(1, 0.5, 0.7)], interfaces),
            Refused("parametrisation) of 0.2"));
    }

    [Test]
    public void SidesOfDifferentDegreesJoinIfTheyAreTheSameMap()
    {
        static Patch Quadratic(double weight) =>
            new([1, 2], [[0, 0, 1, 1], [0, 0, 0, 1, 1, 1]], [1, 0, 2, 0, 1, 0.5, 2.3, 0.5, 1, 1, 2, 1], [1, 1, weight, 1, 1, 1]);
        Assert.That(Domain.FromPatches([Left, Quadratic(1)]).Interfaces, Has.Count.EqualTo(1));
        Assert.That(() => Domain.FromPatches([Left, Quadratic(2)]), Refused("patch 2 side 1", "another parametrisation"));
    }

    [Test]
    public void AStatedTopologyKeepsASlitOpen()
    {
        Assert.That(Domain.FromPatches([Left, Right], interfaces: []).Boundaries, Has.Count.EqualTo(8));
        Patch[] squares = [Left, Right, Left.Moved(1, 0, 1), Right.Moved(1, 0, 1)];
        Assert.That(Domain.FromPatches(squares).Interfaces, Has.Count.EqualTo(4));
        Assert.That(Domain.FromPatches(squares, boundaries: [[new(1, 2), new(2, 1)]]).Interfaces, Has.Count.EqualTo(3));
    }

    [Test]
    public void ManyConcentricHalfRingsFindTheirNeighbours()
    {
        Patch[] rings = [.. Enumerable.Range(1, 30).Select(r => Domain.AnnulusSector(r, r + 1, 180).Patches[0])];
        new Random(1).Shuffle(rings);
        Assert.That(Domain.FromPatches(rings).Interfaces, Has.Count.EqualTo(29));
    }

    [Test]
    public void ARingJoinsItselfOnlyIfItCloses()
    {
        Assert.That(Domain.FromPatches(Domain.AnnulusSector(1, 2, 360).Patches).Interfaces, Has.Count.EqualTo(1));
        Assert.That(Domain.FromPatches(Domain.AnnulusSector(1, 2, 359.9).Patches).Interfaces, Is.Empty);
    }

    [Test]
    public void PatchesThatTouchWithoutConformingAreRefused()
    {
        Assert.That(() => Domain.FromPatches([Left, Box((1, 2), (0, 0.5)), Box((1, 2), (0.5, 1))]),
            Refused("patch 1 side 2 touches patch 2 side 1", "0.5 apart"));
        Assert.That(() => Domain.FromPatches([Left, Box((0.75, 2), (-1, 2))]), Refused("patch 1 side 2 lies in patch 2", "0.25"));
        Assert.That(() => Domain.FromPatches([Left, Left]), Refused("overlap"));
        Assert.That(() => Domain.FromPatches(Enumerable.Repeat(Left, 5000)), Refused("4999 other sides", "overlap"));
        Assert.That(() => Domain.FromPatches([Left, Box((0.5, 1), (0, 1))], [(new(1, 2), new(2, 2))]),
            Refused("overlap by about 0.5"));
        Assert.That(() => Domain.FromPatches([Left, Right.Moved(1, 0.25, 0)]),
            Refused("patch 1 side 2 and patch 2 side 1", "gap of 0.25"));
    }

    [Test]
    public void ASideThatDoesNotExistOrIsNamedTwiceIsRefused()
    {
        Assert.That(() => Domain.FromPatches([Left, Right], [(new(1, 2), new(3, 1))]),
            Refused("patch 3 side 1, which does not exist"));
        Assert.That(() => Domain.FromPatches([Left, Right], Joined, [[new(1, 5)]]),
            Refused("patch 1 side 5, which does not exist"));
        Assert.That(() => Domain.FromPatches([Left, Right], Joined, [[new(2, 1)]]), Refused("patch 2 side 1 is named twice"));
        Assert.That(() => Domain.FromPatches([Left, Right], Joined, [[new(1, 1)], [new(1, 1)]]),
            Refused("boundary 1 and in boundary 2"));
    }

    [Test]
    public void AFoldedOrFlatMapIsRefused([Values(1e-6, 1, 1e6)] double size)
    {
        double[] linear = [0, 0, 1, 1];
        Domain Build(Patch patch) => Domain.FromPatches([patch.Moved(size, 0, 0)]);
        Assert.That(() => Build(new Patch([1, 1], [linear, linear], [0, 0, 1, 0, 0, 1, 0.49, 0.49])),
            Refused("patch 1", "folded", "on side 2 and side 4"));
        Assert.That(() => Build(new Patch([1, 1], [linear, linear], [0, 0, 1, 1, 2, 2, 3, 3])), Refused("degenerate"));

        // x' = (u − 0.37)² − 0.02², which is negative only between the first sample points.
        double[] slopes = [0.37 * 0.37 - 4e-4, -0.37 * 0.63 - 4e-4, 0.63 * 0.63 - 4e-4];
        double[] net =
            [.. from y in new[] { 0, 1 } from i in Enumerable.Range(0, 4) from c in new[] { slopes[..i].Sum() / 3, y } select c];
        Assert.That(() => Build(new Patch([3, 1], [[0, 0, 0, 0, 1, 1, 1, 1], linear], net)), Refused("folded"));
    }

    [Test]
    public void ANeedleIsNotWeldedFlat()
    {
        var needle = new Patch([1, 1], [[0, 0, 1, 1], [0, 0, 1, 1]], [0, 0, 1, 0, 0, -2e9, 1, 2]);
        Assert.That(() => Domain.FromPatches([needle]), Refused("once its interfaces are closed", "degenerate"));
    }

    /// <summary>The unit square at x, with one inner knot in v, whose control points lie at the given height.</summary>
    private static Patch Strip(double x, double knot, double y) =>
        new([1, 1], [[0, 0, 1, 1], [0, 0, knot, 1, 1]], [x, 0, x + 1, 0, x, y, x + 1, y, x, 1, x + 1, 1]);

    private static Constraint Refused(params string[] parts) =>
        parts.Aggregate<string, Constraint>(Throws.TypeOf<InvalidInputException>(),
            (all, part) => all.And.Message.Contains(part));
}
