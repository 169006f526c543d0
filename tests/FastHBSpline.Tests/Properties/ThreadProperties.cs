namespace FastHBSpline.Tests.Properties;

/// <summary>No result depends on the count of threads, in any bit.</summary>
[Category("Kernel")]
public class ThreadProperties
{
    private static readonly int[] ThreadCounts = [2, 3, 7];

    [Test]
    public void WholeRun(
        [Values(2, 3)] int dimension, [Values(Backend.Auto, Backend.Iterative)] Backend backend, [Values] bool advection)
    {
        Domain domain = dimension == 2 ? Domain.PlateWithHole() : Domain.LShape().Extrude(0, 1);
        var problem = new Problem(
            domain)
        { Source = "1 + x", Advection = advection ? [.. Enumerable.Repeat<Field>(0.5, dimension)] : null };
        Space space = Space.Create(
            domain, new SpaceOptions { Cells = dimension == 2 ? 20 : 4, Basis = advection ? Basis.Truncated : Basis.Simplified });
        AdaptiveResult Run(int threads) => Adaptive.Solve(problem, space, new AdaptiveOptions
        {
            MaxDofs = 3000,
            Solver = new SolverOptions { Backend = backend },
            Execution = new Execution { Threads = threads },
        });

        AdaptiveResult expected = Run(1);
        foreach (AdaptiveResult actual in ThreadCounts.Select(Run))
        {
            Assert.That(actual.History.Select(Untimed), Is.EqualTo(expected.History.Select(Untimed)));
            BitAssert.Same(actual.Solution.Coefficients, expected.Solution.Coefficients, "solutions");
        }

        static StepRecord Untimed(StepRecord step) => step with { Seconds = default };
    }
}
