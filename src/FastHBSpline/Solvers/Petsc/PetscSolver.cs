using System.Buffers;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using System.Text;
using FastHBSpline.Numerics;
using FastHBSpline.Solvers.Iterative;

namespace FastHBSpline.Solvers.Petsc;

/// <summary>
/// A system on PETSc, through <c>native/shims/fasthb_petsc.h</c>. Every call is collective, and vectors have an entry for each
/// row of this rank's block. There is no finalizer, because PETSc may not be called from that thread.
/// </summary>
internal sealed unsafe class PetscSolver : IPreparedSolver
{
    private const string Solver = "petsc";

    private readonly Ranks ranks;
    private readonly bool ownsRanks;
    private readonly CsrMatrix matrix;
    private readonly SolverOptions options;
    private readonly Execution execution;
    private readonly List<MemoryHandle> pins = [];
    private GCHandle self;
    private nint handle;
    private Preconditioner? inverse;
    private CancellationToken token;
    private ExceptionDispatchInfo? callbackError;

    /// <summary>Sets the solver up on these ranks, or on this process alone if there are none.</summary>
    public PetscSolver(Ranks? ranks, PetscBlock block, Func<Preconditioner> precondition, SolverOptions options,
        Execution execution)
    {
        (matrix, this.options, this.execution) = (block.Matrix, options, execution);
        (this.ranks, ownsRanks) = (ranks ?? new Ranks(Ranks.Kind.Self), ranks is null);
        try
        {
            this.ranks.Together(() =>
            {
                if (Create(block))
                {
                    if (matrix.Rows > 0) inverse = precondition();
                }
                else
                {
                    SolverErrors.RequireFinite(Solver, "the matrix", matrix.Values.Span);
                    MemoryGuard.Require(24.0 * matrix.Nonzeros, execution, "petsc: its copy of the matrix",
                        "Use more ranks, or leave -pc_type out of solver.petsc_options.");
                }

                this.ranks.Agree();
                lock (PetscShim.Gate) Check(((delegate* unmanaged<nint, int>)PetscShim.Export("fasthb_petsc_set_up"))(handle));
            });
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private enum Outcome { Converged, Stopped, Indefinite, NotFinite, ZeroPivot, OutOfMemory, PreconditionerFailed }

    /// <summary>The name with the method and preconditioner, as in <c>petsc/cg/hypre</c>. Known after a solve.</summary>
    public string Name { get; private set; } = Solver;

    /// <summary>Names the user's options that PETSc did not read, if there are any. Known after a solve.</summary>
    public string? Warning { get; private set; }

    public int Solve(ReadOnlySpan<double> load, Span<double> unknowns, CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(handle == 0, this);
        var solve = (delegate* unmanaged<nint, double*, double*, int*, Outcome*, int>)PetscShim.Export("fasthb_petsc_solve");
        (token, callbackError) = (cancellation, null);
        int iterations;
        Outcome outcome;
        ranks.Agree();
        lock (PetscShim.Gate)
            fixed (double* b = load, x = unknowns) Check(solve(handle, b, x, &iterations, &outcome));
        callbackError?.Throw();
        cancellation.ThrowIfCancellationRequested();

        // A rank that was interrupted has thrown by now, and its error is the cause of whatever the others have seen.
        ranks.Agree();
        Describe();
        return outcome switch
        {
            Outcome.Converged or Outcome.Stopped => iterations, // the check of the true residual decides
            Outcome.Indefinite => throw SolverErrors.Indefinite(Name),
            Outcome.NotFinite => throw SolverErrors.NotFinite(Name, "the residual"),
            Outcome.ZeroPivot => throw SolverErrors.Singular(Name),
            Outcome.OutOfMemory => throw SolverErrors.OutOfMemory(Name),
            _ => throw new SolverException(SolverFailure.NotConverged,
                $"{Name}: the preconditioner failed or is not positive definite; the matrix may not be either. " +
                "Try another -pc_type, or -ksp_type gmres, in solver.petsc_options."),
        };
    }

    public void Dispose()
    {
        if (handle != 0 && !ranks.IsBroken)
        {
            lock (PetscShim.Gate) ((delegate* unmanaged<nint, void>)PetscShim.Export("fasthb_petsc_destroy"))(handle);
        }

        handle = 0;
        inverse?.Dispose();
        inverse = null;
        foreach (MemoryHandle pin in pins) pin.Dispose();
        pins.Clear();
        if (self.IsAllocated) self.Free();
        if (ownsRanks) ranks.Dispose();
    }

    /// <returns>Whether the options leave the preconditioner to us.</returns>
    private bool Create(PetscBlock block)
    {
        var create = (delegate* unmanaged<nint, NativeBlock*, byte*, double, int, nint*, int*, int>)
            PetscShim.Export("fasthb_petsc_create");
        self = GCHandle.Alloc(this);
        var native = new NativeBlock
        {
            Rows = matrix.Rows,
            Symmetric = matrix.IsSymmetric ? 1 : 0,
            First = block.First,
            Owned = block.Owned,
            Global = Pin<int>(block.Global),
            Starts = Pin(matrix.RowStarts),
            Columns = Pin(matrix.Columns),
            Values = Pin(matrix.Values),
            Context = GCHandle.ToIntPtr(self),
            Multiply = &Multiply,
            Precondition = &Precondition,
            Interrupted = &Interrupted,
        };
        byte* text = Pin<byte>(Encoding.UTF8.GetBytes(options.PetscOptions + "\0"));
        int usesCallbacks = 0;
        ranks.Agree();
        lock (PetscShim.Gate)
        {
            fixed (nint* created = &handle)
                Check(create(ranks.Handle, &native, text, options.Tolerance, options.MaxIterations, created, &usesCallbacks));
        }

        return usesCallbacks != 0;
    }

    private void Describe()
    {
        const int Capacity = 2048;
        byte* text = stackalloc byte[Capacity];
        lock (PetscShim.Gate)
            Check(((delegate* unmanaged<nint, byte*, int, int>)PetscShim.Export("fasthb_petsc_describe"))(handle,
                text, Capacity));
        string[] words = Marshal.PtrToStringUTF8((nint)text)!.Split(' ');
        Name = $"{Solver}/{words[0]}/{words[1]}";

        // Those from the environment may be meant for PETSc as a whole, or for a host.
        string unused = string.Join(' ', words[2..].Intersect((options.PetscOptions ?? "").Split()));
        Warning = unused.Length == 0 ? null : $"petsc: nothing read {unused} in solver.petsc_options. Check the spelling.";
    }

    private void Check(int status)
    {
        const int NoMemory = 2, BadOption = 3;
        if (status == 0) return;
        ranks.NoteNativeFailure();
        throw status switch
        {
            NoMemory => new ResourceLimitException(
                $"petsc: out of memory: {PetscShim.LastError}. Use more ranks or another -pc_type."),
            BadOption =>
                new InvalidInputException($"PETSc refuses its options: {PetscShim.LastError}.") { Key = "solver.petsc_options" },
            _ => new SolverException(SolverFailure.BackendError, $"petsc: {PetscShim.LastError}. Check solver.petsc_options."),
        };
    }

    private T* Pin<T>(ReadOnlyMemory<T> memory) where T : unmanaged
    {
        pins.Add(memory.Pin());
        return (T*)pins[^1].Pointer;
    }

    /// <summary>No exception may unwind through PETSc. It is kept, and the next test of convergence stops all ranks.</summary>
    private void Apply(bool precondition, double* input, double* output)
    {
        var workers = new Workers(execution, token);
        Span<double> y = new(output, matrix.Rows);
        try
        {
            if (precondition) inverse?.Apply(input, output, workers);
            else matrix.Multiply(new ReadOnlySpan<double>(input, matrix.Rows), y, workers);
        }
        catch (Exception error)
        {
            callbackError ??= ExceptionDispatchInfo.Capture(error);
            y.Clear();
        }
    }

    private static PetscSolver From(nint context) => (PetscSolver)GCHandle.FromIntPtr(context).Target!;

    [UnmanagedCallersOnly]
    private static void Multiply(nint context, double* x, double* y) => From(context).Apply(precondition: false, x, y);

    [UnmanagedCallersOnly]
    private static void Precondition(nint context, double* r, double* z) => From(context).Apply(precondition: true, r, z);

    [UnmanagedCallersOnly]
    private static int Interrupted(nint context) =>
        From(context) is { callbackError: null, token.IsCancellationRequested: false } ? 0 : 1;

    /// <summary>The shim's <c>fasthb_block</c>.</summary>
    private struct NativeBlock
    {
        public int Rows, Symmetric, First, Owned;
        public int* Global, Starts, Columns;
        public double* Values;
        public nint Context;
        public delegate* unmanaged<nint, double*, double*, void> Multiply, Precondition;
        public delegate* unmanaged<nint, int> Interrupted;
    }
}
