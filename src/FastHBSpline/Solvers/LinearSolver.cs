using FastHBSpline.Solvers;

namespace FastHBSpline;

/// <summary>Solves assembled systems. Calls on different threads are independent of each other.</summary>
public static class LinearSolver
{
    /// <summary>Solves a system once.</summary>
    /// <param name="system">The matrix and load.</param>
    /// <param name="options">The solver and its tolerance.</param>
    /// <param name="start">A first guess in the system's space, for iterative methods.</param>
    /// <param name="execution">The threads and memory to use; by default, those of the system's assembler.</param>
    /// <param name="cancellation">Stops the solve.</param>
    /// <exception cref="SolverException">The system cannot be solved, or the back end's library is missing.</exception>
    /// <exception cref="ResourceLimitException">A factor is too large for the memory or for its indices.</exception>
    public static SolveResult Solve(LinearSystem system, SolverOptions? options = null, Solution? start = null,
        Execution? execution = null, CancellationToken cancellation = default)
    {
        using PreparedSystem prepared = Prepare(system, options, execution, cancellation);
        return prepared.Solve(start, cancellation);
    }

    /// <summary>
    /// Factorises or preconditions a system, to solve it for many loads. Keep the system until the last of them.
    /// </summary>
    /// <exception cref="SolverException">The system cannot be solved, or the back end's library is missing.</exception>
    /// <exception cref="ResourceLimitException">A factor is too large for the memory or for its indices.</exception>
    public static PreparedSystem Prepare(LinearSystem system, SolverOptions? options = null, Execution? execution = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(system);
        return new PreparedSystem(system, options ?? new SolverOptions(), execution ?? system.Execution, cancellation);
    }

    /// <summary>Which back ends can run here, where their libraries were looked for, and how to get the others.</summary>
    public static IReadOnlyList<BackendStatus> Backends(SolverOptions? options = null) =>
        BackendCatalog.Survey(options ?? new SolverOptions());
}
