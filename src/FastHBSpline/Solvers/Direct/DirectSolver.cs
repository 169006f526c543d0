namespace FastHBSpline.Solvers.Direct;

/// <summary>
/// What all factorisations share: each works on its own scaled copy of the matrix, orders it once, and is tested for singularity.
/// </summary>
internal abstract class DirectSolver(string name, CsrMatrix first, Execution execution) : IPreparedSolver
{
    /// <summary>Below this many entries a factorisation is over before anyone could wait for it.</summary>
    private const int LongRunningNonzeros = 500_000;

    private readonly int nonzeros = first.Nonzeros;
    private readonly double[] right = new double[first.Rows], answer = new double[first.Rows];
    private double[] scale = [];
    private bool analyzed, disposed;
    private Task? abandoned;

    ~DirectSolver() => Release();

    protected string Name => name;

    protected int Rows => right.Length;

    protected int Nonzeros => nonzeros;

    protected Execution Execution => execution;

    /// <summary>Factorises the first matrix, and releases everything if that fails.</summary>
    public DirectSolver Open(CsrMatrix matrix, CancellationToken cancellation)
    {
        try
        {
            TryUpdate(matrix, cancellation);
            return this;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public bool TryUpdate(CsrMatrix matrix, CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(disposed || abandoned is not null, this);
        cancellation.ThrowIfCancellationRequested();
        SolverErrors.RequireFinite(name, "the matrix", matrix.Values.Span);
        try
        {
            Load(matrix, scale = Equilibration.Scale(matrix));
            if (cancellation.CanBeCanceled && nonzeros >= LongRunningNonzeros) FactorizeInBackground(cancellation);
            else AnalyzeAndFactorize(cancellation);
            RequireRegular();
            return true;
        }
        catch (OutOfMemoryException error)
        {
            throw SolverErrors.OutOfMemory(name, error);
        }
    }

    public int Solve(ReadOnlySpan<double> load, Span<double> unknowns, CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(disposed || abandoned is not null, this);
        for (int i = 0; i < Rows; i++) right[i] = scale[i] * load[i];
        Substitute(right, answer);
        for (int i = 0; i < Rows; i++) unknowns[i] = scale[i] * answer[i];
        return 0;
    }

    public void Dispose()
    {
        if (disposed) return;
        disposed = true;
        GC.SuppressFinalize(this);
        if (abandoned is null) Release();
        else abandoned.ContinueWith(Forget, TaskScheduler.Default);

        void Forget(Task finished)
        {
            _ = finished.Exception;
            Release();
        }
    }

    /// <summary>Copies S A S. Nothing reads the matrix itself afterwards.</summary>
    protected abstract void Load(CsrMatrix matrix, double[] scale);

    /// <summary>Orders the matrix, and returns the bytes that the copy and the factorisation will take.</summary>
    protected abstract double Analyze();

    protected abstract void Factorize(CancellationToken cancellation);

    protected abstract void Substitute(double[] load, double[] unknowns);

    /// <summary>Frees native memory. It may follow any of the other calls, also one that failed.</summary>
    protected abstract void Release();

    private void AnalyzeAndFactorize(CancellationToken cancellation)
    {
        if (!analyzed) SolverErrors.RequireMemory(name, Analyze(), nonzeros, execution);
        analyzed = true;
        cancellation.ThrowIfCancellationRequested();
        Factorize(cancellation);
    }

    /// <summary>
    /// A native call cannot be interrupted. After a cancellation it ends on its own thread, and is released then.
    /// </summary>
    private void FactorizeInBackground(CancellationToken cancellation)
    {
        Task work = Task.Factory.StartNew(() => AnalyzeAndFactorize(cancellation),
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        abandoned = work;
        Task.WaitAny([work], cancellation);
        abandoned = null;
        work.GetAwaiter().GetResult();
    }

    /// <summary>
    /// Rounding usually hides a zero pivot, and a load in the range of a singular matrix leaves no residual to show it.
    /// So take one step of inverse iteration, y = A⁻¹z, from a fixed irregular z. The Rayleigh quotient y·Ay / y·y = y·z / y·y
    /// is then of the size of the smallest eigenvalue, which only a singular matrix has at the level of rounding.
    /// </summary>
    private void RequireRegular()
    {
        uint state = 1;
        for (int i = 0; i < Rows; i++) right[i] = (state = state * 1664525 + 1013904223) / (double)uint.MaxValue - 0.4;
        Substitute(right, answer);

        double zz = 0, yz = 0, yy = 0;
        for (int i = 0; i < Rows; i++)
            (zz, yz, yy) = (zz + right[i] * right[i], yz + answer[i] * right[i], yy + answer[i] * answer[i]);

        // In an indefinite matrix the quotient could vanish by chance, so y must also be long.
        if (!double.IsFinite(yy) || (Math.Abs(yz) < 1e-15 * yy && yy > 1e18 * zz)) throw SolverErrors.Singular(name);
    }
}
