using System.Runtime.ExceptionServices;

namespace FastHBSpline.Numerics;

/// <summary>
/// Runs independent tasks on a bounded number of threads. Callers cut their work into tasks whose bounds do not depend
/// on the thread count, and let no two tasks write to one place; that keeps results bit-identical.
/// </summary>
internal readonly record struct Workers(int Count, CancellationToken Cancellation)
{
    public Workers(Execution execution, CancellationToken cancellation) : this(execution.Threads, cancellation) =>
        Progress = execution.Progress;

    /// <summary>Where a long stage reports the share of it that is done.</summary>
    public IProgress<double>? Progress { get; }

    /// <summary>
    /// Calls <c>body(worker, task)</c> for each task. <c>worker</c> is below <see cref="Count"/>, and picks the scratch.
    /// If tasks throw, the caller gets the exception of the lowest one, as it is.
    /// </summary>
    public void For(int tasks, Action<int, int> body)
    {
        CancellationToken cancellation = Cancellation;
        int threads = Math.Min(Count, tasks);
        if (threads <= 1)
        {
            for (int task = 0; task < tasks; task++)
            {
                cancellation.ThrowIfCancellationRequested();
                body(0, task);
            }

            return;
        }

        int taken = -1;
        bool failed = false;
        var failures = new (int Task, ExceptionDispatchInfo? Error)[threads];
        Parallel.For(0, threads, new ParallelOptions { MaxDegreeOfParallelism = threads }, worker =>
        {
            int task = 0;
            try
            {
                while (!Volatile.Read(ref failed) && (task = Interlocked.Increment(ref taken)) < tasks)
                {
                    cancellation.ThrowIfCancellationRequested();
                    body(worker, task);
                }
            }
            catch (Exception error)
            {
                failures[worker] = (task, ExceptionDispatchInfo.Capture(error));
                Volatile.Write(ref failed, true);
            }
        });
        if (failed) failures.Where(failure => failure.Error is not null).MinBy(failure => failure.Task).Error!.Throw();
    }

    /// <summary>Calls <c>body(worker, start, end)</c> for consecutive ranges of <paramref name="grain"/> items.</summary>
    public void ForRanges(int items, int grain, Action<int, int, int> body) =>
        For((int)(((long)items + grain - 1) / grain),
            (worker, task) => body(worker, task * grain, (int)Math.Min(items, (long)(task + 1) * grain)));
}
