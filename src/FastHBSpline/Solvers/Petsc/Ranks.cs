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

    private const int NoFailure = int.MaxValue;

    private readonly Kind kind;
    private int depth;
    private bool failedNatively;
    private (Exception? Error, byte[] Packed) last = (null, []);

    /// <summary>
    /// The failure that all ranks know of, until they have left the <see cref="Together"/> in which it happened. The rank that
    /// failed has left it already, so one that catches the error further in gets it again in place of its next exchange.
    /// </summary>
    private (ExceptionDispatchInfo Error, int Depth)? agreed;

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
        depth++;
        try
        {
            T result = work();
            Agree();
            return result;
        }
        catch (Exception error) when (agreed is null && !IsBroken && Size > 1)
        {
            Agree(error);
            throw;
        }
        finally
        {
            if (agreed?.Depth == depth) agreed = null;
            depth--;
        }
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
        if (IsBroken) throw Lost();
        agreed?.Error.Throw();

        // The outermost failure wins, and among those the lowest rank's.
        int least = Vote(error is null ? NoFailure : depth * Size + Rank);
        if (least == NoFailure) return;
        IsBroken = least < 0;
        if (IsBroken) ExceptionDispatchInfo.Throw(error ?? Lost());

        // An error that passes through several levels is sent again as it was, and each rank keeps its own exception for it.
        int sender = least % Size;
        byte[] mine = error is null ? [] : error == last.Error ? last.Packed : SharedError.Pack(error, Rank), packed = [.. mine];
        int length = packed.Length;
        Send(new Span<int>(ref length), sender);
        Array.Resize(ref packed, length);
        Send(packed.AsSpan(), sender);
        last = (packed.AsSpan().SequenceEqual(mine) ? error! : SharedError.Unpack(packed), packed);
        agreed = (ExceptionDispatchInfo.Capture(last.Error), least / Size);
        agreed.Value.Error.Throw();
    }

    /// <summary>Notes that a collective call into the shim failed here, and perhaps only here.</summary>
    public void NoteNativeFailure() => failedNatively = true;

    public void Sum(Span<double> values) => Reduce(Reduction.Sum, values);

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    public double Max(double value)
    {
        Reduce(Reduction.Max, new Span<double>(ref value));
        return value;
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
                ((delegate* unmanaged<nint, int, void>)PetscShim.Export("fasthb_ranks_close"))(Handle,
                    kind == Kind.World ? 1 : 0);
        }

        Handle = 0;
    }

    private static InvalidOperationException Lost() => new("The ranks have lost each other after an error.");

    private int Vote(int vote)
    {
        var checkThread = (delegate* unmanaged<int>)PetscShim.Export("fasthb_ranks_check_thread");
        var findLeast = (delegate* unmanaged<nint, int, double, int*, int>)PetscShim.Export("fasthb_ranks_vote");
        int least = vote;
        lock (PetscShim.Gate)
        {
            if (checkThread() != 0) throw SolverErrors.Unexpected("petsc", PetscShim.LastError);
            if (Size > 1) Check(findLeast(Handle, vote, failedNatively ? Patience : 0, &least));
        }

        failedNatively = false;
        return least;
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
