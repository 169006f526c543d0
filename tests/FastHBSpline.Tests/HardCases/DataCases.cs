using System.Globalization;
using System.Text.RegularExpressions;
using static FastHBSpline.Tests.HardCases.Runs;

namespace FastHBSpline.Tests.HardCases;

/// <summary>Data that are wrong, trivial or easily missed: the run must say so, and must not cry wolf.</summary>
[Parallelizable(ParallelScope.All)]
public partial class DataCases
{
    private static readonly AdaptiveOptions ThreeSteps = new() { MaxSteps = 3 };

    [Test]
    public void ASourceThatIsNotFiniteIsNamedWithAPoint()
    {
        var error = Assert.Throws<InvalidInputException>(() => Run(new Problem(UnitBox(2)) { Source = "(x - 0.4)^1.5" }));
        Assert.That(error!.Message, Does.Contain("(x - 0.4)^1.5").And.Contain("not finite"));
        Assert.That(PointIn(error.Message)[0], Is.InRange(0, 0.4));
    }

    [Test]
    public void DiffusionThatIsNotPositiveDefiniteIsRefusedWithAPoint([Range(0, 3)] int kind)
    {
        // Each fails just where x > 0.8.
        Diffusion diffusion = kind switch
        {
            0 => "0.8 - x",
            1 => Field.From((x, _) => x > 0.8 ? 0 : 1),
            2 => Diffusion.Tensor([1, "x / 0.8"], ["x / 0.8", 1]),
            _ => Diffusion.Tensor([1, "-x / 1.6", "-x / 1.6"], ["-x / 1.6", 1, "-x / 1.6"], ["-x / 1.6", "-x / 1.6", 1]),
        };
        var error = Assert.Throws<InvalidInputException>(
            () => Run(new Problem(UnitBox(kind == 3 ? 3 : 2)) { Diffusion = diffusion, Source = 1 }));
        Assert.That(error!.Message, Does.Contain("positive definite"));
        Assert.That(PointIn(error.Message)[0], Is.InRange(0.8, 1));
    }

    [Test]
    public void ConstantDiffusionIsCheckedToo([Values(0, -1)] double value) => Assert.That(
        () => Run(new Problem(UnitBox(2)) { Diffusion = value }),
        Throws.TypeOf<InvalidInputException>().With.Message.Contains("positive definite"));

    [Test]
    public void NoDataStopAtOnce([Values(2, 3)] int dimension)
    {
        AdaptiveResult result = Run(new Problem(UnitBox(dimension)) { Source = 0 });
        Assert.That((result.StopReason, result.History.Count), Is.EqualTo((StopReason.Exact, 1)));
        Assert.That(result.Message, Does.Contain("contains the solution"));
        Assert.That(result.Solution.Coefficients.ToArray(), Is.All.Zero);
        Assert.That(result.Warnings, Is.Empty);
    }

    [Test]
    public void ASolutionInTheSpaceStopsAtOnce(
        [Values(1, 2, 4, 8)] int degree, [Values(Backend.Auto, Backend.CSparse, Backend.Iterative)] Backend backend,
        [Values] bool advection)
    {
        var problem = new Problem(
            UnitBox(2))
        { Exact = $"1 + x^{degree} * y - y^{degree}", Advection = advection ? [1, 2] : null };
        Space space = Space.Create(problem.Domain, new SpaceOptions { Degree = degree, Cells = 16 })
            .RefineBox([(0.2, 0.8), (0, 0.7)]);
        AdaptiveResult result = Adaptive.Solve(
            problem, space, ThreeSteps with { Solver = new SolverOptions { Backend = backend } });
        Assert.That(result.History, Has.Count.EqualTo(1));
        AssertExact(result);
    }

    [Test]
    public void ASolutionInTheSpaceStopsAtOnceIn3D([Values(3, 4, 6, 8)] int degree)
    {
        var problem = new Problem(UnitBox(3)) { Exact = $"1 + x^{degree} * y * z - y^{degree}" };
        AdaptiveResult result = Run(problem, new SpaceOptions { Degree = degree }, new AdaptiveOptions { MaxSteps = 1 });
        AssertExact(result);
    }

    [Test]
    public void ASmallVariationOnALargeConstantIsNotTakenForRounding()
    {
        AdaptiveResult result = Run(
            new Problem(UnitBox(2)) { Exact = "1e6 + sin(3*x) * y" }, options: new AdaptiveOptions { MaxDofs = 1000 });
        Assert.That(result.StopReason, Is.EqualTo(StopReason.MaxDofs));
        Assert.That(result.History[^1].H1Error, Is.LessThan(2e-3));
    }

    [Test]
    public void AToleranceBelowWhatTheIterationLeavesIsReached()
    {
        var options =
            new AdaptiveOptions { Tolerance = 3e-9, MaxDofs = 5000, Solver = new SolverOptions { Backend = Backend.Iterative } };
        AdaptiveResult result = Run(
            new Problem(UnitBox(2)) { Exact = "sin(3*x) * exp(y)" }, new SpaceOptions { Degree = 6 }, options);
        Assert.That(result.StopReason, Is.EqualTo(StopReason.Tolerance).Or.EqualTo(StopReason.Exact));
        Assert.That(result.History[^1].H1Error, Is.LessThan(1e-9));
        Assert.That(result.Warnings, Is.Empty);
    }

    [TestCase(2, "1e4 * exp(-1e4 * R)")]
    [TestCase(2, "1e6 * exp(-1e6 * R)")]
    [TestCase(2, "if(R < 1e-4, 1e4, 0)")]
    [TestCase(2, "1e-3 + 1e5 * exp(-1e5 * R)")]
    [TestCase(3, "1e6 * exp(-1e4 * R)")]
    public void ANarrowSourceIsFoundBetweenTheGaussPoints(int dimension, string source)
    {
        source = source.Replace(
            "R", "((x-0.35)^2 + (y-0.65)^2" + (dimension == 3 ? " + (z-0.15)^2)" : ")"), StringComparison.Ordinal);
        AdaptiveResult result = Run(
            new Problem(UnitBox(dimension)) { Source = source }, options: new AdaptiveOptions { Tolerance = 1e-2 });
        Assert.That(result.Warnings, Has.Count.EqualTo(1).And.All.Contains("narrow source"));
        Assert.That(PointIn(result.Warnings[0])[..2], Is.EqualTo(new[] { 0.25, 0.75 }));
    }

    [Test]
    public void ASourceTooNarrowToBeFoundIsStillSuspected([Values(0, 1)] double boundary)
    {
        var problem = new Problem(UnitBox(2))
        {
            Source = "if((x-0.35)^2 + (y-0.65)^2 < 1e-14, 1e14, 0)",
            Boundaries = [BoundaryCondition.Dirichlet(boundary)],
        };
        Assert.That(Run(problem).Warnings, Has.Count.EqualTo(1).And.All.Contains("narrow source"));
    }

    [Test]
    public void WithoutAToleranceTheRunGoesOnToTheSourceThatItMissed()
    {
        // Far from it, a disc of this strength acts as the unit point source, whose value there is the Green's function's.
        var problem = new Problem(UnitBox(2)) { Source = "max(0, 1 - ((x-0.35)^2 + (y-0.65)^2) / 1e-4)^3 * 4e4 / pi" };
        AdaptiveResult result = Run(problem, options: new AdaptiveOptions { MaxDofs = 1500 });
        double green = Enumerable.Range(1, 40).Select(n => n * Math.PI)
            .Sum(k => 2 * Math.Sin(k * 0.35) * Math.Sin(k * 0.7) * Math.Sinh(k * 0.2) * Math.Sinh(k * 0.35) / (k * Math.Sinh(k)));
        Assert.That(result.History[0].Estimator, Is.Zero);
        Assert.That(result.Solution.Value(0.7, 0.2), Is.EqualTo(green).Within(0.5).Percent);
    }

    [Test]
    public void NarrowBoundaryDataAreFound([Values] bool dirichlet)
    {
        const string Bump = "exp(-1e5 * (y - 0.35)^2)";
        BoundaryCondition narrow = dirichlet ? BoundaryCondition.Dirichlet(Bump, 1) : BoundaryCondition.Neumann(Bump, 1);
        var problem = new Problem(UnitBox(2)) { Boundaries = [narrow, BoundaryCondition.Dirichlet(0, 2)] };
        Assert.That(Run(problem, options: new AdaptiveOptions { Tolerance = 1e-3 }).Warnings,
            Has.Some.Contains(dirichlet ? "Dirichlet data" : "boundary data"));
    }

    [Test]
    public void DegreeOneWithoutJumpsDoesNotPassForExact()
    {
        var options = ThreeSteps with { Estimator = new EstimatorOptions { Jumps = false } };
        var problem = new Problem(UnitBox(2)) { Boundaries = [BoundaryCondition.Dirichlet("x*y*(1 + sin(3*x*y))")] };
        AdaptiveResult result = Run(problem, new SpaceOptions { Degree = 1, Cells = 4 }, options);
        Assert.That(result.StopReason, Is.EqualTo(StopReason.MaxSteps));
        Assert.That(result.Warnings, Has.Some.Contains("flux jumps"));
    }

    [Test]
    public void RunsThatTrulyConvergeGetNoWarning(
        [Values("peak", "diagonal", "lshape", "singular", "ring", "cube", "fichera")] string example)
    {
        ProblemFile file = ProblemFile.Example(example);
        double first = OneStep(file.Problem, file.CreateSpace()).History[0].Estimator;
        AdaptiveResult result = Adaptive.Solve(
            file.Problem, file.CreateSpace(), file.Options with { Tolerance = first / 4, MaxDofs = null, MaxSteps = null });
        Assert.That(result.StopReason, Is.EqualTo(StopReason.Tolerance));
        Assert.That(result.Warnings, Is.Empty);
    }

    [TestCase("2*pi^2 * sin(pi*x) * sin(pi*y)", "0", "-pi * sin(pi*y)", null)]
    [TestCase("19.7392088 * sin(pi*x) * sin(pi*y)", "1e-9", "-3.14159265 * sin(pi*y)", null)]
    [TestCase("pi^2 * sin(pi*x) * sin(pi*y)", "0", "-pi * sin(pi*y)", "the source")]
    [TestCase("19.74 * sin(pi*x) * sin(pi*y)", "0", "-pi * sin(pi*y)", "the source")]
    [TestCase("2*pi^2 * sin(pi*x) * sin(pi*y)", "0.001 * x", "-pi * sin(pi*y)", "Dirichlet datum")]
    [TestCase("2*pi^2 * sin(pi*x) * sin(pi*y)", "0", "pi * sin(pi*y)", "Neumann datum on patch 1 side 1")]
    [TestCase("2*pi^2 * sin(pi*x) * sin(pi*y)", "0", null, "Neumann datum on patch 1 side 1")]
    public void AnExactSolutionIsHeldAgainstTheData(string source, string dirichlet, string? flux, string? culprit)
    {
        var problem = new Problem(UnitBox(2))
        {
            Exact = "sin(pi*x) * sin(pi*y)",
            Source = source,
            Boundaries =
            [
                BoundaryCondition.Dirichlet(dirichlet, 3, 4), BoundaryCondition.Robin(2, "-pi * sin(pi*y)", 2),
                .. flux is null ? [] : new[] { BoundaryCondition.Neumann(flux, 1) },
            ],
        };
        Assert.That(Run(problem, options: ThreeSteps).Warnings, culprit is null ? Is.Empty : Has.Some.Contains(culprit));
    }

    [Test]
    public void AWrongExactSolutionIsNoticedWhereNoPointShowsIt([Values] bool callbacks)
    {
        // The second solves the equation on each half, but its flux jumps between them.
        Problem problem = callbacks
            ? new Problem(UnitBox(
                2))
            { Exact = Field.From((x, y) => Math.Sin(3 * x) * y), Source = Field.From((x, y) => Math.Sin(3 * x) * y) }
            : new Problem(Domain.LShape()) { Diffusion = Field.PerPatch(1, 3, 2), Exact = "x + y" };
        Assert.That(Run(problem, options: new AdaptiveOptions { MaxDofs = 1500 }).Warnings,
            Has.Some.Contains("does not solve the problem"));
    }

    [TestCase("cos(pi*x) * cos(pi*y)", false)]
    [TestCase("1 + cos(pi*x) * cos(pi*y)", true)]
    public void APureNeumannSolutionWithAMeanIsPointedOut(string exact, bool hasMean) => Assert.That(
        Run(new Problem(UnitBox(2)) { Exact = exact, Boundaries = [BoundaryCondition.Neumann(0)] }, options: ThreeSteps).Warnings,
        hasMean ? Has.Some.Contains("zero mean") : Is.Empty);

    [Test]
    public void PureNeumannDataMustBeCompatible([Values] Basis basis)
    {
        // u = 1/6 − x²/2 has zero mean, the source 1, and the flux −1 through x = 1.
        Problem With(double flux) =>
            new(UnitBox(2)) { Source = 1, Exact = "1/6 - x^2/2", Boundaries = [BoundaryCondition.Neumann(flux, 2)] };
        Space Mesh(Problem problem) =>
            Space.Create(problem.Domain, new SpaceOptions { Cells = 4, Basis = basis }).RefineBox([(0, 0.7), (0.3, 1)]);
        (Problem good, Problem bad) = (With(-1), With(-0.999));
        AssertExact(OneStep(good, Mesh(good)));
        Assert.That(() => OneStep(bad, Mesh(bad)), Throws.TypeOf<InvalidInputException>().With.Message.Contains("incompatible"));
    }

    [Test]
    public void AdvectionIsHeldAgainstTheLastMesh()
    {
        // On 4 cells of degree 2, the Péclet number is |b| / 16.
        var problem = new Problem(UnitBox(2)) { Source = 1, Advection = [80, 0] };
        AdaptiveResult Steps(int count) =>
            Run(problem, new SpaceOptions { Cells = 4 }, new AdaptiveOptions { Marking = Marking.Uniform, MaxSteps = count });
        Assert.That(Steps(1).Warnings, Has.Count.EqualTo(1).And.All.Contains("Péclet").And.All.Contains("is 5 at"));
        Assert.That(Steps(3).Warnings, Has.Count.EqualTo(1));
        Assert.That(Steps(4).Warnings, Is.Empty);
    }

    [Test]
    public void TooFewGaussPointsGetAWarning() => Assert.That(
        Run(new Problem(UnitBox(2)) { Source = 1 }, new SpaceOptions { Degree = 3, Cells = 4, Quadrature = 2 },
        ThreeSteps).Warnings, Has.Some.Contains("quadrature"));

    [Test]
    public void SquaresThatLeaveTheRangeOfDoublesAreNotSilent()
    {
        Assert.That(Run(new Problem(UnitBox(2)) { Source = 1e-200 }, options: ThreeSteps).Warnings,
            Has.Some.Contains("underflow"));
        Assert.That(() => Run(new Problem(UnitBox(2)) { Source = 1e200 }),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains("overflows"));
    }

    private static double[] PointIn(string message) =>
        [.. Point().Match(message).Groups["coordinate"].Captures.Select(
            capture => double.Parse(capture.Value, CultureInfo.InvariantCulture))];

    [GeneratedRegex(@"\((?<coordinate>[-+.\deE]+)(, (?<coordinate>[-+.\deE]+))+\)")]
    private static partial Regex Point();
}
