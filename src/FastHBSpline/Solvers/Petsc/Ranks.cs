using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace FastHBSpline.Solvers.Petsc;

/// <summary>
/// A group of MPI processes. Before every exchange they vote on whether any has failed, and a rank that fails inside
/// <see cref="Together"/> joins whichever vote comes next. So no rank is left waiting for one that has thrown.
/// </summary>
internal sealed unsafe class Ranks : IDisposable
{
    /// <summary>Seconds that a rank which failed inside MPI or PETSc waits for the others, which may be stuck in there.</summary>
    private const double Patience = 20;

    private readonly Kind kind;
    private Exception? agreed;
    private bool failedNatively;

    public Ranks(Kind kind, int communicator = 0)
    {
        var open = (delegate* unmanaged<Kind, int, int, nint*, int*, int*, int>)PetscShim.Export("fasthb_ranks_open");
        nint handle;
        int rank, size;
        lock (PetscShim.Gate)
        {
            if (open(kind, communicator, Launcher.IsAbsent ? 1 : 0, &handle, &rank, &size) != 0)
                throw SolverErrors.Unexpected("petsc", PetscShim.LastError);
        }

        (this.kind, Handle, Rank, Size) = (kind, handle, rank, size);
    }

    public enum Kind { Self, World, Given }

    private enum Reduction { Sum, Max }

    public nint Handle { get; private set; }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>Whether this rank failed and could not tell the others. Nothing collective works from then on.</summary>
    public bool IsBroken { get; private set; }

    /// <summary>Runs work on every rank. If it throws on any, this throws on all: the error of the lowest such rank.</summary>
    public T Together<T>(Func<T> work)
    {
        T result;
        try
        {
            result = work();
        }
        catch (Exception error) when (error != agreed && !IsBroken && Size > 1)
        {
            Agree(error);
            throw;
        }

        Agree();
        return result;
    }

    public void Together(Action work) => Together(() =>
    {
        work();
        return true;
    });

    /// <summary>Votes. It returns only if no rank has failed. Call it before any collective call into the shim.</summary>
    public void Agree(Exception? error = null)
    {
        ObjectDisposedException.ThrowIf(Handle == 0, this);
        if (IsBroken) throw new InvalidOperationException("The ranks have lost each other after an error.");
        int first;
        lock (PetscShim.Gate)
        {
            if (((delegate* unmanaged<int>)PetscShim.Export("fasthb_ranks_check_thread"))() != 0)
                throw SolverErrors.Unexpected("petsc", PetscShim.LastError);
            if (Size == 1) return;
            var vote = (delegate* unmanaged<nint, int, double, int*, int>)PetscShim.Export("fasthb_ranks_first_failure");
            Check(vote(Handle, error is null ? 0 : 1, failedNatively ? Patience : 0, &first));
        }

        failedNatively = false;
        if (first == Size) return;
        IsBroken = first < 0;
        if (IsBroken) throw error ?? new InvalidOperationException("The ranks have lost each other after an error.");

        byte[] packed = first == Rank ? SharedError.Pack(error!) : [];
        int length = packed.Length;
        Send(new Span<int>(ref length), first);
        Array.Resize(ref packed, length);
        Send(packed.AsSpan(), first);
        ExceptionDispatchInfo.Throw(agreed = first == Rank ? error! : SharedError.Unpack(packed, first));
    }

    /// <summary>Notes that a collective call into the shim failed here, and perhaps only here.</summary>
    public void NoteNativeFailure() => failedNatively = true;

    public void Sum(Span<double> values) => Reduce(Reduction.Sum, values);

    public void Max(Span<double> values) => Reduce(Reduction.Max, values);

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    public double Max(double value)
    {
        Max(new Span<double>(ref value));
        return value;
    }

    public void Broadcast<T>(Span<T> values, int root) where T : unmanaged
    {
        Agree();
        Send(values, root);
    }

    public void Abort(int status)
    {
        ObjectDisposedException.ThrowIf(Handle == 0, this);
        ((delegate* unmanaged<nint, int, void>)PetscShim.Export("fasthb_ranks_abort"))(Handle, status);
    }

    public void Dispose()
    {
        // Closing is collective, so a broken group is left as it is; the launcher ends the others when this process exits.
        if (Handle != 0 && !IsBroken)
        {
            lock (PetscShim.Gate)
                ((delegate* unmanaged<nint, int, void>)PetscShim.Export("fasthb_ranks_close"))(Handle, kind == Kind.World ? 1 : 0);
        }

        Handle = 0;
    }

    private void Reduce(Reduction reduction, Span<double> values)
    {
        Agree();
        var reduce = (delegate* unmanaged<nint, Reduction, double*, int, int>)PetscShim.Export("fasthb_ranks_reduce");
        lock (PetscShim.Gate)
            fixed (double* data = values) Check(reduce(Handle, reduction, data, values.Length));
    }

    private void Send<T>(Span<T> values, int root) where T : unmanaged
    {
        var broadcast = (delegate* unmanaged<nint, int, byte*, int, int>)PetscShim.Export("fasthb_ranks_broadcast");
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        lock (PetscShim.Gate)
            fixed (byte* data = bytes) Check(broadcast(Handle, root, data, bytes.Length));
    }

    private void Check(int status)
    {
        if (status == 0) return;
        IsBroken = true;
        throw new SolverException(SolverFailure.BackendError, Invariant($"MPI failed on rank {Rank}: {PetscShim.LastError}."));
    }
}
