namespace FastHBSpline;

/// <summary>A factorisation or a preconditioner, set up for one matrix. One thread uses it at a time.</summary>
public interface IPreparedSolver : IDisposable
{
    /// <summary>Solves A x = b. The library checks the residual afterwards.</summary>
    /// <param name="load">b, which is finite and not zero.</param>
    /// <param name="unknowns">A first guess on entry, and x on return.</param>
    /// <param name="cancellation">Stops the solve.</param>
    /// <returns>The number of iterations, or 0 for a direct method.</returns>
    /// <exception cref="SolverException">The system cannot be solved.</exception>
    int Solve(ReadOnlySpan<double> load, Span<double> unknowns, CancellationToken cancellation);

    /// <summary>Takes new values on the same pattern, keeping what does not depend on them, such as the ordering.</summary>
    /// <returns>False to be disposed and prepared afresh instead.</returns>
    bool TryUpdate(CsrMatrix matrix, CancellationToken cancellation) => false;
}
