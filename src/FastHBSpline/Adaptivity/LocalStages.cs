namespace FastHBSpline.Adaptivity;

/// <summary>The stages in one process.</summary>
internal sealed class LocalStages(AdaptiveOptions options, CancellationToken cancellation) : IStages, IDisposable
{
    private readonly Assembler assembler = new(options.Execution);

    public LinearSystem Assemble(Problem problem, Space space) => assembler.Assemble(problem, space, cancellation);

    public SolveResult Solve(LinearSystem system, SolverOptions settings, Solution? start) =>
        LinearSolver.Solve(system, settings, start, options.Execution, cancellation);

    public ErrorEstimate Estimate(LinearSystem system, Solution solution) =>
        Estimator.Estimate(system, solution, options.Estimator, options.Execution, cancellation);

    public long Nonzeros(LinearSystem system) => system.Matrix.Nonzeros;

    public T Together<T>(Func<T> work) => work();

    public void Dispose() => assembler.Dispose();
}
