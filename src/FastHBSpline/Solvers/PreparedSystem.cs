using FastHBSpline.Solvers;
using FastHBSpline.Solvers.Iterative;
using FastHBSpline.Solvers.Petsc;

namespace FastHBSpline;

/// <summary>A system with its factorisation or preconditioner. One thread uses it at a time; it may hold native memory.</summary>
public sealed class PreparedSystem : IDisposable
{
    private readonly SolverOptions options;
    private readonly Execution execution;
    private readonly AutoChoice auto;
    private readonly CheckedSolver solver;
    private readonly int[] rowDofs;
    private readonly bool symmetric;
    private LinearSystem system;
    private int busy;
    private bool disposed;

    internal PreparedSystem(LinearSystem system, SolverOptions options, Execution execution, CancellationToken cancellation)
    {
        (this.system, this.options, this.execution) = (system, options, execution);
        (rowDofs, symmetric) = (system.RowDofs.ToArray(), system.Matrix.IsSymmetric);
        auto = new AutoChoice(system.Matrix, system.Space.Dimension, backend => BackendCatalog.IsInstalled(backend, options));
        solver = new CheckedSolver(system.Matrix, Choose, options, execution);
        if (rowDofs.Length > 0) solver.Prepare(cancellation);
    }

    /// <summary>Solves for the system's own load.</summary>
    /// <param name="start">A first guess in the system's space, for iterative methods.</param>
    /// <param name="cancellation">Stops the solve.</param>
    /// <exception cref="SolverException">The system cannot be solved.</exception>
    public SolveResult Solve(Solution? start = null, CancellationToken cancellation = default) =>
        Solve(system.Load.Span, start, cancellation);

    /// <summary>Solves for another load. The solution has the system's Dirichlet values.</summary>
    /// <param name="load">An entry for each row. Like the system's own load, it includes what the Dirichlet values
    /// contribute.</param>
    /// <param name="start">A first guess in the system's space, for iterative methods.</param>
    /// <param name="cancellation">Stops the solve.</param>
    /// <exception cref="SolverException">The system cannot be solved.</exception>
    public SolveResult Solve(ReadOnlySpan<double> load, Solution? start = null, CancellationToken cancellation = default)
    {
        if (load.Length != rowDofs.Length)
            throw new ArgumentException(Invariant($"The system has {rowDofs.Length} rows, but the load has {load.Length}."),
                nameof(load));
        Enter();
        try
        {
            _ = system.Matrix; // throws if the system has been disposed
            double[] unknowns = start is null ? new double[load.Length] : system.ToUnknowns(start);
            var (iterations, residual, warnings) = solver.Solve(load, unknowns, cancellation);
            return new SolveResult(system.ToSolution(unknowns), solver.Name, iterations, residual, warnings);
        }
        finally
        {
            Volatile.Write(ref busy, 0);
        }
    }

    /// <summary>Goes on to a system with new coefficients on the same space, without ordering the matrix again.</summary>
    /// <param name="updated">A system with the same space, Dirichlet sides and symmetry.</param>
    /// <param name="cancellation">Stops the set-up.</param>
    /// <exception cref="SolverException">The new system cannot be solved. This object can still take another.</exception>
    public void Update(LinearSystem updated, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(updated);
        if (updated.Space != system.Space || updated.Matrix.IsSymmetric != symmetric ||
            !updated.RowDofs.Span.SequenceEqual(rowDofs))
        {
            throw new ArgumentException("The space, the Dirichlet sides or the symmetry differ. Prepare the system afresh.",
                nameof(updated));
        }

        Enter();
        try
        {
            system = updated;
            if (rowDofs.Length > 0) solver.Update(updated.Matrix, cancellation);
        }
        finally
        {
            Volatile.Write(ref busy, 0);
        }
    }

    /// <summary>Releases the factorisation or preconditioner, but not the system.</summary>
    public void Dispose()
    {
        if (disposed) return;
        Enter();
        disposed = true;
        solver.Dispose();
    }

    /// <summary>Two threads in one native solver would corrupt its memory.</summary>
    private void Enter()
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (Interlocked.Exchange(ref busy, 1) != 0)
            throw new InvalidOperationException("Another thread is using this prepared system. Prepare one for each thread.");
    }

    private Candidate? Choose(IReadOnlyList<FastHBSplineException> failures)
    {
        if (options is { Backend: Backend.Auto, Custom: null })
            return auto.Next(failures) is { } method ? BuiltIn(method) : null;
        if (failures.Count > 0) return null;
        return options.Custom is { } custom
            ? new Candidate(custom.Name, cancellation => custom.Prepare(system, cancellation))
            : BuiltIn(new Method(options.Backend, symmetric));
    }

    private Candidate BuiltIn(Method method) => new(BackendCatalog.Name(method.Backend), cancellation => method.Backend switch
    {
        Backend.Iterative => new IterativeSolver(system.Matrix, system.Space, rowDofs, options, execution, cancellation),
        Backend.Petsc => new PetscSolver(null, PetscBlock.Whole(system.Matrix),
            () => Preconditioner.Create(system.Matrix, system.Space, rowDofs, execution, cancellation), options, execution),

        // A threaded BLAS rounds differently for each thread count, and auto promises the same bits for all of them.
        _ => BackendCatalog.Factorize(method.Backend, system.Matrix, method.Cholesky, options,
            options.Backend == Backend.Auto ? execution with { Threads = 1 } : execution, cancellation),
    });
}
