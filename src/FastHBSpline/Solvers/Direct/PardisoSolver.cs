using FastHBSpline.Solvers.Native;

namespace FastHBSpline.Solvers.Direct;

/// <summary>
/// MKL's PARDISO through <c>pardiso_64</c>, whose integers have 64 bits under either of MKL's interface layers.
/// </summary>
internal sealed unsafe class PardisoSolver(LoadedLibrary library, CsrMatrix matrix, bool cholesky, Execution execution)
    : DirectSolver("pardiso", matrix, execution)
{
    private readonly WideCsr copy = new(upperOnly: cholesky);

    // PARDISO may keep the addresses of both from one phase to the next.
    private readonly nint[] handle = GC.AllocateArray<nint>(64, pinned: true);
    private readonly long[] iparm = GC.AllocateArray<long>(64, pinned: true);
    private bool started;

    private enum Phase { Analyze = 11, Factorize = 22, Solve = 33, Release = -1 }

    protected override void Load(CsrMatrix matrix, double[] scale) => copy.Fill(matrix, scale, Name, Execution);

    protected override double Analyze()
    {
        // Filled by hand, because pardisoinit would write 32-bit integers under the default layer.
        iparm[0] = 1;                               // take these values, not the defaults
        iparm[1] = 2;                               // order with METIS
        iparm[7] = cholesky ? 0 : 2;                // steps of iterative refinement
        iparm[9] = cholesky ? 8 : 13;               // perturb pivots below 10^-this
        iparm[10] = iparm[12] = cholesky ? 0 : 1;   // scaling and weighted matching
        iparm[26] = 1;                              // check the index arrays
        iparm[34] = 1;                              // indices start at 0
        started = true;
        Check(Call(Phase.Analyze));
        return copy.Bytes + 1024.0 * Math.Max(iparm[14], iparm[15] + iparm[16]);
    }

    protected override void Factorize(CancellationToken cancellation)
    {
        Check(Call(Phase.Factorize));

        // PARDISO reports no error when it replaces a vanishing pivot, and would then solve with another matrix.
        if (iparm[13] > 0) throw SolverErrors.Singular(Name);
    }

    protected override void Substitute(double[] load, double[] unknowns) => Check(Call(Phase.Solve, load, unknowns));

    protected override void Release()
    {
        if (started) Call(Phase.Release);
        started = false;
        copy.Dispose();
    }

    private long Call(Phase phase, double[]? load = null, double[]? unknowns = null)
    {
        var pardiso = (delegate* unmanaged<nint*, long*, long*, long*, long*, long*, double*, long*, long*, long*, long*, long*,
            long*, double*, double*, long*, void>)library.Export("pardiso_64");
        var setThreads = (delegate* unmanaged<int, int>)library.OptionalExport("MKL_Set_Num_Threads_Local");
        const long PositiveDefinite = 2, General = 11;
        long one = 1, type = cholesky ? PositiveDefinite
            : General, step = (long)phase, rows = Rows, silent = 0, order = 0, error = 0;
        double unused = 0;

        int hostThreads = setThreads is null ? 0 : setThreads(Execution.Threads);
        fixed (nint* pt = handle)
        fixed (long* settings = iparm)
        fixed (double* b = load, x = unknowns)
        {
            pardiso(pt, &one, &one, &type, &step, &rows, copy.Values, copy.Starts, copy.Columns, &order, &one, settings, &silent,
                b is null ? &unused : b, x is null ? &unused : x, &error);
        }

        if (setThreads is not null) setThreads(hostThreads);
        return error;
    }

    private void Check(long error)
    {
        if (error == 0) return;
        throw error switch
        {
            -2 or -9 => SolverErrors.OutOfMemory(Name),
            -4 when cholesky => SolverErrors.Indefinite(Name),
            -4 or -7 => SolverErrors.Singular(Name),
            -8 => SolverErrors.IndexOverflow(Name),
            _ => SolverErrors.Unexpected(Name, Invariant($"PARDISO ended with error {error}, {Meaning(error)}")),
        };
    }

    private static string Meaning(long error) => error switch
    {
        -1 => "inconsistent input",
        -3 or -6 => "a failure to order the matrix",
        -10 or -11 => "a failure of its out-of-core files",
        -12 => "a library without 64-bit integers",
        _ => "an internal error",
    };
}
