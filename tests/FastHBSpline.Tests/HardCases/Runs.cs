namespace FastHBSpline.Tests.HardCases;

/// <summary>Short ways to state the runs of the hard cases.</summary>
internal static class Runs
{
    public static Domain UnitBox(int dimension) => Domain.Box([.. Enumerable.Repeat((0.0, 1.0), dimension)]);

    public static AdaptiveResult Run(Problem problem, SpaceOptions? space = null, AdaptiveOptions? options = null) =>
        Adaptive.Solve(problem, Space.Create(problem.Domain, space), options);

    public static AdaptiveResult OneStep(Problem problem, Space space, Backend backend = Backend.Auto) =>
        Adaptive.Solve(problem, space, new AdaptiveOptions { MaxSteps = 1, Solver = new SolverOptions { Backend = backend } });

    /// <summary>The run has found a solution of about the size 1 to rounding, has said so, and doubts nothing.</summary>
    public static void AssertExact(AdaptiveResult result)
    {
        Assert.That(result.History[^1].L2Error, Is.LessThan(1e-12));
        Assert.That(result.History[^1].H1Error, Is.LessThan(1e-10));
        Assert.That(result.StopReason, Is.EqualTo(StopReason.Exact), result.Message);
        Assert.That(result.Warnings, Is.Empty);
    }
}
