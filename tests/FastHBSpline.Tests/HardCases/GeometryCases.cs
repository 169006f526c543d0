using static System.FormattableString;
using static FastHBSpline.Tests.HardCases.Runs;

namespace FastHBSpline.Tests.HardCases;

/// <summary>Knots, units and origins are conventions, which must not change an answer.</summary>
[Parallelizable(ParallelScope.All)]
public class GeometryCases
{
    private static readonly AdaptiveOptions FiveSteps = new() { MaxSteps = 5 };

    [TestCase(-3, 4)]
    [TestCase(1e6, 1e6 + 8)]
    [TestCase(0, 1e-9)]
    public void KnotsMayLieOnAnyInterval(double start, double end) =>
        AssertSameRun(Curved([start, start, start, (3 * start + end) / 4, end, end, end]), Curved([0, 0, 0, 0.25, 1, 1, 1]));

    [Test]
    public void KnotsThatDifferByRoundingAreOne() =>
        AssertSameRun(Curved([0, 1e-17, 0, 0.3, 0.1 + 0.2, 1 - 1.1e-16, 1, 1]), Curved([0, 0, 0, 0.3, 0.3, 1, 1, 1]));

    /// <summary>The H¹ seminorm and the estimator scale like size^(d/2 − 1).</summary>
    [Test]
    public void SizeAndOriginChangeNothing(
        [Values(2, 3)] int dimension, [Values(1e-6, 1, 1e6)] double size, [Values(0, 1e6)] double distance)
    {
        AdaptiveResult Solve(double length, double origin)
        {
            string Unit(char axis) => Invariant($"(({axis} - {origin}) / {length})");
            return Run(new Problem(Domain.Box([.. Enumerable.Repeat((origin, origin + length), dimension)]))
            {
                Exact = $"exp(-9*(({Unit('x')} - 0.3)^2 + ({Unit('y')} - 0.55)^2" + (dimension == 3
                    ? $" + ({Unit('z')} - 0.8)^2))" : "))"),
                Boundaries = [BoundaryCondition.Dirichlet(null, 1, 3),
                    BoundaryCondition.Neumann(null, [2, .. Enumerable.Range(4, 2 * dimension - 3)])],
            }, options: new AdaptiveOptions { MaxSteps = 7 - dimension });
        }

        AssertSameHistory(Solve(size, distance * size), Solve(1, 0), Math.Pow(size, dimension / 2.0 - 1));
    }

    [Test]
    public void ALongThinDomain([Values(2, 3)] int dimension, [Values(Backend.CSparse, Backend.Iterative)] Backend backend)
    {
        Domain domain = Domain.Box(new[] { (0, 1000), (0.0, 1.0), (0, 1) }[..dimension]);
        var options =
            new AdaptiveOptions { Marking = Marking.Uniform, MaxSteps = 3, Solver = new SolverOptions { Backend = backend } };
        AdaptiveResult smooth = Run(
            new Problem(domain) { Exact = "sin(x/300) * exp(y)" }, new SpaceOptions { Cells = 3 }, options);
        Assert.That(smooth.History[1].H1Error / smooth.History[2].H1Error, Is.GreaterThan(3.8));

        AdaptiveResult quadratic = Run(
            new Problem(domain) { Exact = "(x/1000)^2 + y^2 * x/1000" }, new SpaceOptions { Cells = 6 }, options);
        Assert.That((quadratic.StopReason, quadratic.History.Count), Is.EqualTo((StopReason.Exact, 1)));
        Assert.That(quadratic.History[0].H1Error, Is.LessThan(1e-9));
    }

    [Test]
    public void APatchMovedByRoundingStillJoins([Values(1e-6, 1, 1e6)] double size, [Values] bool declared)
    {
        Domain domain = Pair(size, 1e-9, declared);
        Assert.That(domain.Interfaces, Has.Count.EqualTo(1));
        AdaptiveResult result = Run(
            new Problem(domain) { Exact = Invariant($"1 + (x + 2*y) / {size}") }, options: new AdaptiveOptions { MaxSteps = 1 });
        Assert.That(result.History[0].Dofs, Is.EqualTo(7 * 4));
        Assert.That(result.History[0].H1Error, Is.LessThan(1e-10));
    }

    [Test]
    public void APatchMovedFurtherIsRefusedWithTheGap([Values] bool declared) => Assert.That(
        () => Pair(1, 1e-3, declared),
        Throws.TypeOf<InvalidInputException>().With.Message.Contains("patch 1 side 2").And.Message.Contains(
            "patch 2 side 1").And.Message.Contains("0.001"));

    private static Domain Pair(double size, double gap, bool declared) => Domain.FromPatches(
        [Domain.Box((0, size), (0, size)).Patches[0], Domain.Box((size * (1 + gap), size * (2 + gap)), (0, size)).Patches[0]],
        declared ? [(new PatchSide(1, 2), new PatchSide(2, 1))] : null);

    /// <summary>A bent strip, quadratic along u with the given knots.</summary>
    private static Domain Curved(double[] knots)
    {
        int count = knots.Length - 3;
        var points = from j in Enumerable.Range(0, 2)
                     from i in Enumerable.Range(0, count)
                     from coordinate in new[] { i / (count - 1.0), j + 0.1 * Math.Sin(2 * i) }
                     select coordinate;
        return Domain.FromPatches([new Patch([2, 1], [knots, [5, 5, 7, 7]], [.. points])]);
    }

    private static void AssertSameRun(Domain actual, Domain expected)
    {
        const string Exact = "exp(-9*((x-0.3)^2 + (y-0.55)^2))";
        AssertSameHistory(Run(new Problem(actual) { Exact = Exact }, options: FiveSteps),
            Run(new Problem(expected) { Exact = Exact }, options: FiveSteps), 1);
    }

    private static void AssertSameHistory(AdaptiveResult actual, AdaptiveResult expected, double factor)
    {
        Assert.That(actual.History.Select(step => (step.Cells, step.Dofs)),
            Is.EqualTo(expected.History.Select(step => (step.Cells, step.Dofs))));
        Assert.That(actual.History.Select(step => step.H1Error / factor),
            Is.EqualTo(expected.History.Select(step => step.H1Error)).Within(1e-4).Percent);
        Assert.That(actual.History.Select(step => step.Estimator / factor),
            Is.EqualTo(expected.History.Select(step => step.Estimator)).Within(1e-4).Percent);
        Assert.That(actual.Warnings, Is.Empty);
    }
}
