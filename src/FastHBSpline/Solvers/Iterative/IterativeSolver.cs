using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>The built-in solver: a preconditioner that is set up once, and a Krylov method for each load.</summary>
internal sealed class IterativeSolver(
    CsrMatrix matrix, Space space, ReadOnlySpan<int> rowDofs, SolverOptions options, Execution execution,
    CancellationToken cancellation) : IPreparedSolver
{
    private readonly Preconditioner preconditioner = Preconditioner.Create(matrix, space, rowDofs, execution, cancellation);

    public int Solve(ReadOnlySpan<double> load, Span<double> unknowns, CancellationToken cancellation) =>
        Krylov.Solve(matrix, preconditioner, options, load, unknowns, new Workers(execution, cancellation));

    public void Dispose() => preconditioner.Dispose();
}
