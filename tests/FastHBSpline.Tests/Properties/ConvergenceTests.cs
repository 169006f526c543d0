namespace FastHBSpline.Tests.Properties;

/// <summary>The error falls like DOFs^(−p/d) against exact solutions, and the estimator follows it.</summary>
[Parallelizable(ParallelScope.All)]
public class ConvergenceTests
{
    private const string CornerSingularity = "(x^2+y^2)^(1/3) * sin(2/3*(3*pi/4 + atan2(-x-y, y-x)))";

    [Test]
    public void RobinSides([Range(1, 4)] int degree) => AssertOptimal(degree, 6000, new Problem(Domain.AnnulusSector(1, 2))
    {
        Diffusion = "1 + x*y/4",
        Exact = "exp(-4*((x-1.6)^2 + (y-1.1)^2)) + sin(2*x)*y",
        Boundaries = [BoundaryCondition.Robin("2 + x", null, 1, 2, 3), BoundaryCondition.Neumann(null, 4)],
    });

    [Test]
    public void RobinSidesIn3D([Range(1, 2)] int degree) =>
        AssertOptimal(degree, 15_000, new Problem(Domain.Box((0, 1), (0, 1), (0, 1)))
        {
            Exact = "exp(-5*((x-0.9)^2 + (y-0.3)^2 + (z-0.6)^2))",
            Boundaries = [BoundaryCondition.Robin(3, null)],
        });

    /// <summary>u = w / A with w = 0 on the interface x = 0, so both u and its flux are continuous there.</summary>
    [Test]
    public void TwoMaterials([Range(1, 4)] int degree)
    {
        const string W = "sin(3*x) * exp(x + y) * cos(2*y)";
        Domain halves = Domain.FromPatches([Domain.Box((-1, 0), (0, 1)).Patches[0], Domain.Box((0, 1), (0, 1)).Patches[0]]);
        var problem = new Problem(halves) { Diffusion = Field.PerPatch(1, 100), Exact = Field.PerPatch(W, W + " / 100") };

        // The residual is not weighted by the diffusion, so the index may be up to the contrast times the usual one.
        AssertOptimal(degree, 6000, problem, largestIndex: 300);
    }

    [Test]
    public void LShapeWithItsJumps([Range(1, 4)] int degree, [Values] bool singlePatch) =>
        AssertOptimal(degree, 4000, new Problem(Domain.LShape(singlePatch)) { Source = 0, Exact = CornerSingularity });

    [Test]
    public void EachBasisAndEstimator([Values] Basis basis, [Values] EstimatorKind kind) => AssertOptimal(
        2, 4000, new Problem(Domain.LShape()) { Source = 0, Exact = CornerSingularity }, basis: basis,
        options: new AdaptiveOptions { Estimator = new() { Kind = kind }, Marking = Marking.Doerfler, Admissibility = 2 });

    [Test]
    public void UniformRefinementOfTheLShapeIsSlower([Range(1, 3)] int degree)
    {
        var problem = new Problem(Domain.LShape()) { Source = 0, Exact = CornerSingularity };
        var options = new AdaptiveOptions { Marking = Marking.Uniform, MaxSteps = 5 };
        AdaptiveResult result = Adaptive.Solve(
            problem, Space.Create(problem.Domain, new SpaceOptions { Degree = degree }), options);
        Assert.That(Rate([.. result.History.TakeLast(2)]), Is.EqualTo(1.0 / 3).Within(0.04));
    }

    private static void AssertOptimal(
        int degree, int dofs, Problem problem, double largestIndex = 40, Basis basis = Basis.Simplified,
        AdaptiveOptions? options = null)
    {
        Space space = Space.Create(problem.Domain, new SpaceOptions { Degree = degree, Basis = basis });
        AdaptiveResult result = Adaptive.Solve(problem, space, (options ?? new AdaptiveOptions()) with { MaxDofs = dofs });
        StepRecord[] late = [.. result.History.Where(step => step.Dofs >= dofs / 12)];
        double[] indices = [.. late.Select(step => step.Estimator / step.H1Error!.Value)];
        TestContext.Out.WriteLine($"rate {Rate(late):F2}, index {indices.Min():F1} to {indices.Max():F1}");

        Assert.That(result.StopReason, Is.EqualTo(StopReason.MaxDofs), result.Message);
        Assert.That(result.Warnings, Is.Empty);
        Assert.That(Rate(late), Is.GreaterThan(0.9 * degree / space.Dimension));
        Assert.That(indices, Is.All.InRange(1, largestIndex));
        Assert.That(indices.Max(), Is.LessThan(3 * indices.Min()));
    }

    /// <summary>Minus the least-squares slope of the error against the DOFs, on logarithmic axes.</summary>
    private static double Rate(StepRecord[] steps)
    {
        double mean = steps.Average(step => Math.Log(step.Dofs));
        return -steps.Sum(step => (Math.Log(step.Dofs) - mean) * Math.Log(step.H1Error!.Value)) / steps.Sum(
            step => Math.Pow(Math.Log(step.Dofs) - mean, 2));
    }
}
