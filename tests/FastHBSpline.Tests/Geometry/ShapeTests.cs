using FastHBSpline.Geometry;
using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.Geometry;

internal sealed class ShapeTests
{
    private const double Pi = Math.PI;

    /// <summary>Each shape with its volume and the sizes of its boundaries.</summary>
    private static readonly Dictionary<string, (Func<Domain> Create, double Volume, double[] Areas)> Known = new()
    {
        ["box"] = (() => Domain.Box((0, 1), (1, 3), (-1, 2)), 6, [6, 6, 3, 3, 2, 2]),
        ["L"] = (() => Domain.LShape(), 3, [1, 1, 1, 2, 2, 1]),
        ["L of one patch"] = (() => Domain.LShape(singlePatch: true), 3, [4, 2, 1, 1]),
        ["sector"] = (() => Domain.AnnulusSector(1, 2, 200), 5 * Pi / 3, [10 * Pi / 9, 20 * Pi / 9, 1, 1]),
        ["ring"] = (() => Domain.AnnulusSector(1, 2, 360), 3 * Pi, [2 * Pi, 4 * Pi, 0, 0]),
        ["slice"] = (() => Domain.AnnulusSector(0, 2), Pi, [0, Pi, 2, 2]),
        ["disc"] = (() => Domain.Disc(2), 4 * Pi, [Pi, Pi, Pi, Pi]),
        ["plate"] = (() => Domain.PlateWithHole(), 16 - Pi / 4, [Pi / 2, 4, 4, 3, 3]),
        ["Fichera"] = (Domain.FicheraCorner, 7, [4, 3, 4, 3, 4, 3, 1, 1, 1]),
        ["cylinder"] = (() => Domain.Disc().Extrude(1, 3), 2 * Pi, [Pi, Pi, Pi, Pi, Pi, Pi]),
        ["thick L"] = (() => Domain.LShape().Extrude(0, 2), 6, [2, 2, 2, 4, 4, 2, 3, 3]),
    };

    private static IEnumerable<string> Names => Known.Keys;

    [TestCaseSource(nameof(Names))]
    public void AShapeHasItsVolumeAndBoundaries(string name)
    {
        DomainSummary summary = Known[name].Create().Inspect();
        Assert.That(summary.Volume, Is.EqualTo(Known[name].Volume).Within(1e-10));
        Assert.That(summary.Boundaries.Select(boundary => boundary.Area), Is.EqualTo(Known[name].Areas).Within(1e-10));
    }

    [TestCaseSource(nameof(Names))]
    public void EveryPointOfAShapeIsFoundAgain(string name)
    {
        Domain domain = Known[name].Create();
        var random = new Random(2);
        double[] special = [0, 1, 0.5, 1e-9, 1 - 1e-5];
        for (int trial = 0; trial < 500; trial++)
        {
            double[] parameter = [.. Enumerable.Range(0, domain.Dimension)
                .Select(_ => random.Next(2) == 0 ? random.NextDouble() : special[random.Next(special.Length)])];
            double[] point = domain.Patches[random.Next(domain.Patches.Count)].Evaluate(parameter);
            var (patch, found) = domain.Locate(point) ?? throw new AssertionException($"Lost: {string.Join(' ', parameter)}");
            Assert.That(domain.Patches[patch - 1].Evaluate(found), Is.EqualTo(point).Within(1e-12), string.Join(' ', parameter));
        }
    }

    [Test]
    public void PointsAreFoundAtAnyScaleAndOffset([Values(1e-6, 1, 1e6)] double scale, [Values(0, 1e6)] double offset)
    {
        Patch patch = Remodel.Block(3, 0).Moved(scale, offset * scale, 0, -offset * scale);
        Assert.That(Domain.FromPatches([patch]).Locate(patch.Evaluate(0.2, 0.9, 0.4))?.Parameter,
            Is.EqualTo(new[] { 0.2, 0.9, 0.4 }).Within(1e-14 * (1 + offset)));
    }

    [Test]
    public void PointsOutsideAreNotFound()
    {
        Assert.That(Domain.LShape(singlePatch: true).Locate(0.001, -0.001), Is.Null);
        Assert.That(Domain.AnnulusSector(1, 2).Locate(0.707, 0.707), Is.Null);
        Assert.That(Domain.AnnulusSector(1, 2).Locate(0.7071067, 0.7071067)?.Parameter,
            Is.EqualTo(new[] { 0, 0.5 }).Within(1e-9));
        Assert.That(Domain.Disc().Locate(double.NaN, 0), Is.Null);
    }

    [Test]
    public void TheSummaryTellsTheSidesApart()
    {
        DomainSummary summary = Domain.AnnulusSector(1, 2).Inspect();
        Assert.That(summary.Boundaries[3].Point, Is.EqualTo(new[] { 0, 1.5 }));
        Assert.That(summary.Boundaries[2].Extent, Is.EqualTo(new[] { (1.0, 2.0), (0.0, 0.0) }));
        Assert.That(summary.Patches[0].MinJacobian, Is.EqualTo(Math.Sqrt(2)).Within(1e-12));
        Assert.That(summary.Patches[0].MaxJacobian, Is.EqualTo(8 * (Math.Sqrt(2) - 1)).Within(1e-12));
    }

    [Test]
    public void OnlyThePoleOfASliceIsCollapsed()
    {
        Domain slice = Domain.AnnulusSector(0, 1).Extrude(0, 1e-3);
        Assert.That(Enumerable.Range(1, 6).Where(side => slice.IsCollapsed(new PatchSide(1, side))), Is.EqualTo(new[] { 1 }));
    }

    [Test]
    public void ThePapersShapesHaveTheParametrisationOfTheReference()
    {
        (Domain, string)[] pairs = [(Domain.LShape(singlePatch: true), "Lshaped_C0"), (Domain.AnnulusSector(1, 2), "ring")];
        foreach (var (ours, file) in pairs)
        {
            Patch theirs = Domain.Load(Prerequisites.Shared($"reference/geometry/geo_{file}.txt")).Patches[0];
            foreach (Point3 at in new Point3[] { new(0.2, 0.3, 0), new(0.9, 0.8, 0) })
                Assert.That((ours.Patches[0].Map(at).Point - theirs.Map(at).Point).Length, Is.LessThan(1e-14));
        }
    }

    [Test]
    public void ImpossibleShapesAreRefused()
    {
        Func<Domain>[] attempts =
        [
            () => Domain.Box((0, 1)), () => Domain.Box((0, 1), (1, 1)), () => Domain.Box((0, 1), (0, double.NaN)),
            () => Domain.AnnulusSector(2, 1), () => Domain.AnnulusSector(1, 2, 361), () => Domain.Disc(0),
            () => Domain.PlateWithHole(4, 4), () => Domain.FicheraCorner().Extrude(0, 1), () => Domain.Disc().Extrude(1, 0),
        ];
        foreach (Func<Domain> attempt in attempts)
            Assert.That(Assert.Throws<InvalidInputException>(() => attempt())!.Key, Does.StartWith("domain."));
    }
}
