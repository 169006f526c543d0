using FastHBSpline.Numerics;

namespace FastHBSpline.Tests.Numerics;

public class TaskGraphTests
{
    private const int Tasks = 300;

    [Test]
    public void RunsEachTaskOnceAndAfterThoseItWaitsFor([Values(1, 2, 7)] int threads, [Range(0, 3)] int seed)
    {
        int[][] after = RandomEdges(seed);
        int[] runs = new int[Tasks];
        bool[] early = new bool[Tasks];
        Build(after, task =>
        {
            early[task] = after[task].Any(earlier => Volatile.Read(ref runs[earlier]) == 0);
            Thread.SpinWait(task % 7 * 100);
            Interlocked.Increment(ref runs[task]);
        }).Run(new Workers(threads, default));

        Assert.That(runs, Is.All.EqualTo(1));
        Assert.That(early, Is.All.False);
    }

    [Test]
    public void ThrowsTheErrorOfTheFirstTaskThatFails([Values(1, 2, 7)] int threads, [Range(0, 3)] int seed)
    {
        var first = new FormatException();
        TaskGraph graph = Build(RandomEdges(seed), task =>
        {
            if (task == 100) Thread.Sleep(5);
            if (task >= 100) throw task == 100 ? first : new ArithmeticException();
        });

        Assert.That(Assert.Catch(() => graph.Run(new Workers(threads, default))), Is.SameAs(first));
    }

    [Test]
    public void CancellationEndsTheWorkersThatWait([Values(2, 7)] int threads)
    {
        using var source = new CancellationTokenSource();
        int[][] chain = [[], .. Enumerable.Range(0, Tasks - 1).Select(earlier => new[] { earlier })];
        int last = 0;
        TaskGraph graph = Build(chain, task =>
        {
            if ((last = task) == 10) source.Cancel();
        });

        Assert.Catch<OperationCanceledException>(() => graph.Run(new Workers(threads, source.Token)));
        Assert.That(last, Is.LessThan(10 + threads));
    }

    private static int[][] RandomEdges(int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, Tasks).Select(task => Enumerable.Range(0, task == 0 ? 0 : random.Next(4))
            .Select(_ => random.Next(Math.Max(0, task - 10), task)).ToArray())];
    }

    private static TaskGraph Build(int[][] after, Action<int> work)
    {
        var graph = new TaskGraph();
        foreach (int task in Enumerable.Range(0, after.Length)) graph.Add(_ => work(task), after[task]);
        return graph;
    }
}
