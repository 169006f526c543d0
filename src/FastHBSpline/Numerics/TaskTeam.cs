using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace FastHBSpline.Numerics;

/// <summary>
/// The threads of one <see cref="Workers.For"/>: the caller, and pool threads that join as they wake. Waking a thread can take
/// longer than a task, so the caller never waits for one that has not started, and spins a while before it sleeps.
/// </summary>
internal sealed class TaskTeam(int tasks, Action<int, int> body, CancellationToken cancellation)
{
    private const double SpinMilliseconds = 2;

    private readonly object gate = new();
    private int taken, joined, helping;
    private (int Task, ExceptionDispatchInfo? Error) failure = (int.MaxValue, null);

    public void Run(int threads)
    {
        for (int n = 1; n < threads; n++) ThreadPool.QueueUserWorkItem(static team => ((TaskTeam)team!).Help(), this);
        Work(0);

        long start = Stopwatch.GetTimestamp();
        SpinWait spin = default;
        while (Volatile.Read(ref helping) > 0 && Stopwatch.GetElapsedTime(start).TotalMilliseconds < SpinMilliseconds)
            spin.SpinOnce(sleep1Threshold: -1);
        lock (gate)
        {
            while (helping > 0) Monitor.Wait(gate);
        }

        failure.Error?.Throw();
    }

    private void Help()
    {
        Interlocked.Increment(ref helping);
        Work(Interlocked.Increment(ref joined));
        Interlocked.Decrement(ref helping);
        lock (gate) Monitor.Pulse(gate);
    }

    private void Work(int worker)
    {
        int task = 0;
        try
        {
            while ((task = Interlocked.Increment(ref taken) - 1) < tasks)
            {
                cancellation.ThrowIfCancellationRequested();
                body(worker, task);
            }
        }
        catch (Exception error)
        {
            Interlocked.Exchange(ref taken, tasks);
            lock (gate)
            {
                if (task < failure.Task) failure = (task, ExceptionDispatchInfo.Capture(error));
            }
        }
    }
}
