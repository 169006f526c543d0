using FastHBSpline.Solvers.Native;

namespace FastHBSpline.Solvers.Direct;

/// <summary>CHOLMOD's supernodal Cholesky, through <c>native/shims/fasthb_cholmod.h</c>.</summary>
internal sealed unsafe class CholmodSolver(LoadedLibrary library, CsrMatrix matrix, Execution execution)
    : DirectSolver("cholmod", matrix, execution)
{
    public const string HowToInstall =
        "Install SuiteSparse and OpenBLAS (Debian: libsuitesparse-dev libopenblas-dev). " + BackendCatalog.HowToBuildShims;

    private static readonly Lazy<LoadedLibrary> Shim =
        new(() => LoadedLibrary.Find(LoadedLibrary.FileNames("fasthb_cholmod"), "fasthb_cholmod_create"));

    private readonly WideCsr upper = new(upperOnly: true);
    private nint handle;

    public static LoadedLibrary Library => Shim.Value;

    public static string Version()
    {
        int* version = stackalloc int[3];
        ((delegate* unmanaged<int*, void>)Library.Export("fasthb_cholmod_version"))(version);
        return Invariant($"CHOLMOD {version[0]}.{version[1]}.{version[2]}");
    }

    protected override void Load(CsrMatrix matrix, double[] scale) => upper.Fill(matrix, scale, Name, Execution);

    protected override double Analyze()
    {
        var create = (delegate* unmanaged<long, long*, long*, double*, nint>)library.Export("fasthb_cholmod_create");
        var analyze = (delegate* unmanaged<nint, int, double*, double*, int>)library.Export("fasthb_cholmod_analyze");
        handle = create(Rows, upper.Starts, upper.Columns, upper.Values);
        if (handle == 0) throw SolverErrors.OutOfMemory(Name);

        double* bytes = stackalloc double[1], flops = stackalloc double[1];
        Check(analyze(handle, 0, bytes, flops));
        if (Metis.IsWorthwhile(*flops, Nonzeros)) Check(Metis.Run(() => analyze(handle, 1, bytes, flops)));
        return upper.Bytes + *bytes;
    }

    protected override void Factorize(CancellationToken cancellation)
    {
        using var threads = new BlasThreads(library, Execution.Threads);
        Check(((delegate* unmanaged<nint, int>)library.Export("fasthb_cholmod_factorize"))(handle));
    }

    protected override void Substitute(double[] load, double[] unknowns)
    {
        using var threads = new BlasThreads(library, 1);
        fixed (double* b = load, x = unknowns)
            Check(((delegate* unmanaged<nint, double*, double*, int>)library.Export("fasthb_cholmod_solve"))(handle, b, x));
    }

    protected override void Release()
    {
        if (handle != 0) ((delegate* unmanaged<nint, void>)library.Export("fasthb_cholmod_destroy"))(handle);
        handle = 0;
        upper.Dispose();
    }

    private void Check(int status)
    {
        if (status == 0) return;
        throw status switch
        {
            1 => SolverErrors.Indefinite(Name),
            -2 => SolverErrors.OutOfMemory(Name),
            -3 => SolverErrors.IndexOverflow(Name),
            _ => SolverErrors.Unexpected(Name, Invariant($"CHOLMOD ended with status {status}")),
        };
    }
}
