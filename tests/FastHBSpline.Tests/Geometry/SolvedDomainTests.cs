using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.Geometry;

/// <summary>Solves on domains, to see that how one is written down changes nothing.</summary>
internal sealed class SolvedDomainTests
{
    private static readonly SolverOptions Direct = new() { Backend = Backend.CSparse };

    private static readonly Dictionary<string, Func<Domain>> Multipatch = new()
    {
        ["L"] = () => Domain.LShape(),
        ["plate"] = () => Domain.PlateWithHole(1, 2),
        ["blocks 2D"] = () => Domain.FromPatches([Remodel.Block(2, 0), Remodel.Block(2, 1)]),
        ["blocks 3D"] = () => Domain.FromPatches([Remodel.Block(3, 0), Remodel.Block(3, 1)]),
        ["Fichera"] = Domain.FicheraCorner,
    };

    private static IEnumerable<string> Names => Multipatch.Keys;

    [Test]
    public void EveryReferenceFilePassesThePatchTest()
    {
        string[] files = Directory.GetFiles(Prerequisites.Shared("reference/geometry"));
        Assert.That(files, Is.Not.Empty);
        foreach (string file in files) AssertPatchTest(Domain.Load(file), Path.GetFileName(file));
    }

    [Test]
    public void DegenerateAndClosedMapsPassThePatchTest()
    {
        AssertPatchTest(Domain.Disc(), "disc");
        AssertPatchTest(Domain.Disc().Extrude(0, 1), "cylinder");
        AssertPatchTest(Domain.AnnulusSector(1, 2, 360), "ring");
        AssertPatchTest(Domain.AnnulusSector(0, 1, 360), "polar disc");
        AssertPatchTest(Domain.FromPatches([new Patch([1, 1], [[0, 0, 1, 1], [0, 0, 1, 1]], [0, 0, 1, 0, 0, 1, 0, 1])]),
            "triangle");
        var quadratic = new Patch([1, 2], [[0, 0, 1, 1], [0, 0, 0, 1, 1, 1]], [1, 0, 2, 0, 1, 0.5, 2.3, 0.5, 1, 1, 2, 1]);
        AssertPatchTest(Domain.FromPatches([Remodel.Box((0, 1), (0, 1)), quadratic]), "two degrees");
    }

    [Test]
    public void RenumberingAndTurningThePatchesChangesNothing([ValueSource(nameof(Names))] string name, [Values] Basis basis)
    {
        Domain domain = Multipatch[name]();
        var random = new Random(1 + (int)basis);
        var expected = History(domain, basis, mixed: true);
        for (int trial = 0; trial < 2; trial++)
            AssertSame(History(domain.Shuffled(random, findInterfaces: trial == 0), basis, mixed: true), expected);
    }

    [TestCase("plate")]
    [TestCase("blocks 3D")]
    public void AllFormatsGiveOneHistory(string name)
    {
        Domain domain = Multipatch[name]().Shuffled(new Random(4));
        var expected = History(domain, Basis.Simplified, mixed: false);
        foreach (string format in GeometryText.Formats)
            AssertSame(History(Domain.Parse(GeometryText.Write(domain, format)), Basis.Simplified, mixed: false), expected);
    }

    [Test]
    public void ASlitCarriesAJump()
    {
        Patch left = Remodel.Box((0, 1), (0, 1)), right = Remodel.Box((1, 2), (0, 1));
        var domain = Domain.FromPatches([left, right], interfaces: [], [[new(1, 1)], [new(2, 2)]]);
        var problem = new Problem(domain) { Boundaries = [BoundaryCondition.Dirichlet(3, 1), BoundaryCondition.Dirichlet(5, 2)] };
        Solution u = Solve(problem, Space.Create(domain), steps: 1).Solution;
        Assert.That(new[] { u.Value(0.999, 0.5), u.Value(1.001, 0.5) }, Is.EqualTo(new[] { 3, 5 }).Within(1e-12));
    }

    /// <summary>
    /// The space holds the constants on every map, and the linear functions on a polynomial one. On a rational map those are
    /// only approximated, so there the error must fall at the rate of the degree.
    /// </summary>
    private static void AssertPatchTest(Domain domain, string name)
    {
        int d = domain.Dimension, degree = Math.Max(2, domain.Patches.Max(patch => patch.Degrees.Max()));
        string linear = d == 2 ? "1 + x + 2*y" : "1 + x + 2*y - 3*z";
        Assert.That(Error("2", cells: 1), Is.LessThan(1e-11), name);
        if (domain.Patches.All(patch => patch.Weights is null)) Assert.That(Error(linear, cells: 1), Is.LessThan(1e-10), name);
        else Assert.That(Error(linear, cells: 4), Is.LessThan(Error(linear, cells: 2) / (0.7 * (1 << degree))), name);

        double Error(string exact, int cells)
        {
            var options = new SpaceOptions { Degree = degree, Cells = cells, Quadrature = 2 * degree };
            Space space = Space.Create(domain, options).RefineBox([.. Enumerable.Repeat((0.0, 1.0), d)], patch: 1);
            StepRecord step = Solve(new Problem(domain) { Exact = exact }, space, steps: 1).History[0];
            return step.H1Error!.Value + step.L2Error!.Value;
        }
    }

    private static IReadOnlyList<StepRecord> History(Domain domain, Basis basis, bool mixed)
    {
        string z = domain.Dimension == 2 ? "0" : "z";
        var problem = new Problem(domain)
        {
            Exact = $"1 / (0.2 + (x - 0.9)^2 + 2*(y - 0.6)^2 + 3*({z} - 0.1)^2)",
            Boundaries = mixed
                ? [BoundaryCondition.Dirichlet(null, 1),
                    BoundaryCondition.Robin(2, null, [.. Enumerable.Range(2, domain.Boundaries.Count - 1)])]
                : [],
        };
        return Solve(problem, Space.Create(domain, new SpaceOptions { Basis = basis, Cells = 1 }),
            domain.Dimension == 2 ? 5 : 3).History;
    }

    private static AdaptiveResult Solve(Problem problem, Space space, int steps) =>
        Adaptive.Solve(problem, space, new AdaptiveOptions { MaxSteps = steps, Solver = Direct });

    private static void AssertSame(IReadOnlyList<StepRecord> actual, IReadOnlyList<StepRecord> expected)
    {
        Assert.That(expected[^1].Levels, Is.GreaterThan(2));
        Assert.That(actual.Select(Counts), Is.EqualTo(expected.Select(Counts)));
        Assert.That(actual.SelectMany(Errors), Is.EqualTo(expected.SelectMany(Errors)).Within(1e-7).Percent);

        static (long, int, int) Counts(StepRecord step) => (step.Cells, step.Dofs, step.Marked);

        static double[] Errors(StepRecord step) => [step.H1Error!.Value, step.L2Error!.Value, step.Estimator];
    }
}
