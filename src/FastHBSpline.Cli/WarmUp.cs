namespace FastHBSpline.Cli;

/// <summary>
/// Most of a small run is the runtime loading code and compiling the SIMD kernels, which ReadyToRun leaves out. So while the
/// main thread reads the arguments and the problem, another core solves a toy problem, only for the code that this readies.
/// </summary>
internal static class WarmUp
{
    /// <summary>Looks at the raw arguments, because the point is not to wait for the parser.</summary>
    public static void StartFor(string[] arguments)
    {
        string line = string.Join(' ', arguments) + " ";
        bool oneThread = Environment.ProcessorCount == 1 || line.Contains("--threads 1 ") || line.Contains("--threads=1 ");
        if (arguments is ["solve", ..] && !oneThread) new Thread(SolveToyProblem) { IsBackground = true }.Start();
    }

    private static void SolveToyProblem()
    {
        var problem = new Problem(Domain.Box((0, 1), (0, 1))) { Exact = "exp(-9*(x^2 + y^2))" };
        var options = new AdaptiveOptions
        {
            MaxSteps = 3,
            Solver = new SolverOptions { Backend = Backend.Iterative },
            Execution = new Execution { Threads = 1 },
        };
        try
        {
            Adaptive.Solve(problem, Space.Create(problem.Domain, new SpaceOptions { Cells = 8 }), options);
        }
        catch (Exception error) when (error is ResourceLimitException or OutOfMemoryException)
        {
            // The real problem has taken the memory, and will say so itself.
        }
    }
}
