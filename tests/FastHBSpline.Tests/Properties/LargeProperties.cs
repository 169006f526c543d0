namespace FastHBSpline.Tests.Properties;

/// <summary>Meshes of many blocks, on which the kernels' tiling and their threads come into play.</summary>
[Parallelizable(ParallelScope.All)]
[Category("Kernel")]
public class LargeProperties
{
    [TestCaseSource(typeof(LargeCase), nameof(LargeCase.All))]
    public void SystemAndEstimateAreTheOraclesForEveryThreadCount(LargeCase large)
    {
        var (twin, problem) = large.Create();
        Solution solution = twin.RandomFunction(new Random(large.Seed));
        using var serial = new Assembler(new Execution { Threads = 1 });
        using LinearSystem expected = serial.Assemble(problem, twin.Space);
        OracleAssert.SameSystem(twin, expected);
        OracleAssert.SameEstimates(twin, expected, solution);

        ErrorEstimate estimate = Estimator.Estimate(expected, solution);
        foreach (int threads in new[] { 2, 3, 7 })
        {
            var execution = new Execution { Threads = threads };
            using var assembler = new Assembler(execution);
            using LinearSystem actual = assembler.Assemble(problem, twin.Space);
            BitAssert.Same(actual, expected);
            BitAssert.Same(Estimator.Estimate(actual, new Solution(twin.Space, solution.Coefficients.Span), execution: execution),
                estimate);
        }
    }
}
