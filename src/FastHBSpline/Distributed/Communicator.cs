using FastHBSpline.Solvers.Petsc;

namespace FastHBSpline;

/// <summary>
/// The MPI processes that solve one problem together. Creating and disposing it are collective, as are all calls that take it.
/// Use it from one thread: the one that started MPI, unless MPI's thread level is at least <c>MPI_THREAD_SERIALIZED</c>.
/// </summary>
public sealed class Communicator : IDisposable
{
    private Communicator(Ranks ranks) => Ranks = ranks;

    /// <summary>How many processes a launcher such as mpirun or srun has started, or 1. Reading it does not start MPI.</summary>
    public static int LaunchedRanks => Launcher.Find()?.Size ?? 1;

    /// <summary>Which of those this process is, from 0.</summary>
    public static int LaunchedRank => Launcher.Find()?.Rank ?? 0;

    /// <summary>This process's number, from 0.</summary>
    public int Rank => Ranks.Rank;

    /// <summary>The number of processes.</summary>
    public int Size => Ranks.Size;

    /// <summary>
    /// Whether this rank failed inside MPI or PETSc and could not tell the others, which may be waiting for it.
    /// It must then report the error itself and call <see cref="Abort"/>.
    /// </summary>
    public bool IsBroken => Ranks.IsBroken;

    internal Ranks Ranks { get; }

    /// <summary>All launched processes. This starts MPI unless the host has, and disposing then ends it for good.</summary>
    /// <exception cref="SolverException">PETSc or MPI is missing, or does not start.</exception>
    public static Communicator World()
    {
        var world = new Communicator(new Ranks(Ranks.Kind.World));
        if (world.Size > 1 || LaunchedRanks == 1) return world;

        world.Dispose();
        throw new SolverException(SolverFailure.BackendError,
            Invariant($"petsc: {LaunchedRanks} processes were launched, but MPI sees each of them alone. ") +
            "Use the launcher of the MPI that the shim was built with; with srun, try --mpi=pmix.");
    }

    /// <summary>A private duplicate of a host's communicator. The host starts and ends MPI.</summary>
    /// <param name="fortranHandle">What <c>MPI_Comm_c2f</c> gives for it: an integer in every MPI.</param>
    /// <exception cref="SolverException">PETSc is missing, MPI is not running, or the handle is not a communicator's.</exception>
    public static Communicator FromHandle(int fortranHandle) => new(new Ranks(Ranks.Kind.Given, fortranHandle));

    /// <summary>
    /// Runs work on every rank, and waits for all. If it throws on any, this throws on all: on the lowest such rank the exception
    /// itself, and on the others a copy with the same message. The library's errors, file errors and cancellation keep their
    /// type.
    /// </summary>
    public T Together<T>(Func<T> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        return Ranks.Together(work);
    }

    /// <inheritdoc cref="Together{T}"/>
    public void Together(Action work)
    {
        ArgumentNullException.ThrowIfNull(work);
        Ranks.Together(work);
    }

    /// <summary>Ends all processes at once, with this exit status. It is not collective.</summary>
    public void Abort(int status) => Ranks.Abort(status);

    /// <summary>Frees the communicator.</summary>
    public void Dispose() => Ranks.Dispose();
}
