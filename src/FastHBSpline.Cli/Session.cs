using System.Runtime.InteropServices;

namespace FastHBSpline.Cli;

/// <summary>The process's surroundings: the signals that interrupt it and, under mpirun, the other ranks.</summary>
internal sealed class Session : IDisposable
{
    private const int GraceMilliseconds = 400, EchoMilliseconds = 200;

    private readonly CancellationTokenSource interruption = new();
    private readonly PosixSignalRegistration interrupt, terminate;
    private long firstSignal;

    public Session()
    {
        interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
    }

    /// <summary>Whether this is the rank that prints and writes. A process on its own is.</summary>
    public static bool IsLeader => Communicator.LaunchedRank == 0;

    public static bool HasSeveralRanks => Communicator.LaunchedRanks > 1;

    /// <summary>Cancelled by Ctrl-C or SIGTERM.</summary>
    public CancellationToken Token => interruption.Token;

    /// <summary>All ranks, once <see cref="JoinRanks"/> has started MPI.</summary>
    public Communicator? World { get; private set; }

    public void JoinRanks() => World = Communicator.World();

    /// <summary>Runs work on each rank. If it throws on one, it throws on all.</summary>
    public T Together<T>(Func<T> work) => World is null ? work() : World.Together(work);

    public void Together(Action work) => Together(() =>
    {
        work();
        return true;
    });

    /// <summary>
    /// Runs work that may be deaf to cancellation, as a native factorisation is. If it has not ended soon after a signal,
    /// it is left behind on its background thread, and this throws <see cref="OperationCanceledException"/>.
    /// MPI must stay on the thread that started it, so there the work is simply called.
    /// </summary>
    public T Interruptibly<T>(Func<T> work)
    {
        if (World is not null) return work();
        Task<T> task = Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        WaitHandle done = ((IAsyncResult)task).AsyncWaitHandle;
        WaitHandle.WaitAny([done, Token.WaitHandle]);
        return done.WaitOne(GraceMilliseconds) ? task.GetAwaiter().GetResult() : throw new OperationCanceledException(Token);
    }

    public void Dispose()
    {
        World?.Dispose();
        interrupt.Dispose();
        terminate.Dispose();
    }

    // A second Ctrl-C takes its usual course, and ends the process at once. One that comes straight after the first is
    // the same signal: timeout, for one, sends it both to the process and to its group.
    private void OnSignal(PosixSignalContext signal)
    {
        Interlocked.CompareExchange(ref firstSignal, Environment.TickCount64, 0);
        signal.Cancel = signal.Signal == PosixSignal.SIGTERM || Environment.TickCount64 - firstSignal < EchoMilliseconds;
        interruption.Cancel();
    }
}
