namespace FastHBSpline;

/// <summary>
/// A solver of your own, for <see cref="SolverOptions.Custom"/>. The library checks the residual of each answer.
/// </summary>
public interface ILinearSolver
{
    /// <summary>What results and messages call it.</summary>
    string Name { get; }

    /// <summary>
    /// Sets up for a system with at least one row. The system stays valid until the result is updated or disposed.
    /// </summary>
    /// <exception cref="SolverException">The system cannot be solved.</exception>
    IPreparedSolver Prepare(LinearSystem system, CancellationToken cancellation);
}
