using FastHBSpline.Solvers.Native;

namespace FastHBSpline.Solvers.Direct;

/// <summary>UMFPACK's multifrontal LU, with 64-bit indices. It stores columns, so our rows give it the transpose.</summary>
internal sealed unsafe class UmfpackSolver(LoadedLibrary library, CsrMatrix matrix, Execution execution)
    : DirectSolver("umfpack", matrix, execution)
{
    public const string HowToInstall = "Install SuiteSparse and OpenBLAS (Debian: libsuitesparse-dev libopenblas-dev).";

    // Places in the Control and Info arrays, and values for them, from umfpack.h.
    private const int Strategy = 5, RefinementSteps = 7, Ordering = 10, FactorEntries = 36, Flops = 37, LargestFront = 39;
    private const int SymmetricStrategy = 3, MinimumDegree = 1, NestedDissection = 3, Transposed = 1;

    private static readonly Lazy<LoadedLibrary> Umfpack =
        new(() => LoadedLibrary.Find(LoadedLibrary.FileNames("umfpack", 6, 5), "umfpack_dl_symbolic"));

    private readonly WideCsr copy = new(upperOnly: false);
    private readonly double[] control = new double[20], info = new double[90];
    private nint symbolic, numeric;

    public static LoadedLibrary Library => Umfpack.Value;

    protected override void Load(CsrMatrix matrix, double[] scale) => copy.Fill(matrix, scale, Name, Execution);

    protected override double Analyze()
    {
        fixed (double* settings = control) ((delegate* unmanaged<double*, void>)library.Export("umfpack_dl_defaults"))(settings);
        control[Strategy] = SymmetricStrategy;
        control[RefinementSteps] = 0;

        // A build without METIS fails to dissect.
        Check(Order(MinimumDegree));
        if (Metis.IsWorthwhile(info[Flops], Nonzeros) && Metis.Run(() => Order(NestedDissection)) != 0)
            Check(Order(MinimumDegree));

        // UMFPACK's own estimate of its peak is a bound for any pivoting, often tens of times too high. This one holds for pivots
        // on the diagonal: the factors with their indices, the fronts, and its working copy of the matrix.
        return 2.0 * copy.Bytes + 10 * Math.Max(info[FactorEntries], 0) + 24 * info[LargestFront] * info[LargestFront];
    }

    protected override void Factorize(CancellationToken cancellation)
    {
        var factorize = (delegate* unmanaged<long*, long*, double*, nint, nint*, double*, double*, int>)
            library.Export("umfpack_dl_numeric");
        Free("umfpack_dl_free_numeric", ref numeric);
        using var threads = new BlasThreads(library, Execution.Threads);
        fixed (nint* result = &numeric)
        fixed (double* settings = control)
            Check(factorize(copy.Starts, copy.Columns, copy.Values, symbolic, result, settings, null));
    }

    protected override void Substitute(double[] load, double[] unknowns)
    {
        var solve = (delegate* unmanaged<long, long*, long*, double*, double*, double*, nint, double*, double*, int>)
            library.Export("umfpack_dl_solve");
        fixed (double* b = load, x = unknowns, settings = control)
            Check(solve(Transposed, copy.Starts, copy.Columns, copy.Values, x, b, numeric, settings, null));
    }

    protected override void Release()
    {
        Free("umfpack_dl_free_numeric", ref numeric);
        Free("umfpack_dl_free_symbolic", ref symbolic);
        copy.Dispose();
    }

    private int Order(int method)
    {
        var analyze = (delegate* unmanaged<long, long, long*, long*, double*, nint*, double*, double*, int>)
            library.Export("umfpack_dl_symbolic");
        Free("umfpack_dl_free_symbolic", ref symbolic);
        control[Ordering] = method;
        fixed (nint* result = &symbolic)
        fixed (double* settings = control, statistics = info)
            return analyze(Rows, Rows, copy.Starts, copy.Columns, copy.Values, result, settings, statistics);
    }

    /// <summary>UMFPACK sets the handle to zero.</summary>
    private void Free(string function, ref nint handle)
    {
        if (handle == 0) return;
        fixed (nint* address = &handle) ((delegate* unmanaged<nint*, void>)library.Export(function))(address);
    }

    private void Check(int status)
    {
        if (status == 0) return;
        throw status switch
        {
            1 => SolverErrors.Singular(Name),
            -1 => SolverErrors.OutOfMemory(Name),
            _ => SolverErrors.Unexpected(Name, Invariant($"UMFPACK ended with status {status}")),
        };
    }
}
