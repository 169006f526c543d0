using System.Runtime.ExceptionServices;

namespace FastHBSpline.Numerics;

/// <summary>
/// Tasks that wait for earlier ones, with no barrier between them. A free worker takes the first task that is ready, so the
/// work stays close to the order in which it was added. A graph runs once.
/// </summary>
internal sealed class TaskGraph
{
    private readonly List<Node> nodes = [];
    private readonly PriorityQueue<Node, int> ready = new();
    private readonly object gate = new();
    private (int Task, ExceptionDispatchInfo? Error) failure = (int.MaxValue, null);

    /// <summary>Adds a task, which is called with its worker once the given tasks have ended. Returns its number.</summary>
    public int Add(Action<int> work, params ReadOnlySpan<int> after)
    {
        var node = new Node(nodes.Count, work) { Waits = after.Length };
        foreach (int earlier in after) nodes[earlier].Followers.Add(node);
        if (after.IsEmpty) ready.Enqueue(node, node.Number);
        nodes.Add(node);
        return node.Number;
    }

    /// <summary>If tasks throw, later ones are skipped, and the caller gets the exception of the first, as it is.</summary>
    public void Run(Workers workers)
    {
        workers.For(nodes.Count, (worker, _) => RunNext(worker));
        failure.Error?.Throw();
    }

    // A worker waits only while another runs a task, since the first task that has not begun depends on nothing else.
    private void RunNext(int worker)
    {
        Node node;
        bool skipped;
        lock (gate)
        {
            while (ready.Count == 0) Monitor.Wait(gate);
            node = ready.Dequeue();
            skipped = node.Number > failure.Task;
        }

        ExceptionDispatchInfo? error = null;
        try
        {
            if (!skipped) node.Work(worker);
        }
        catch (Exception thrown)
        {
            error = ExceptionDispatchInfo.Capture(thrown);
        }

        lock (gate)
        {
            if (error is not null && node.Number < failure.Task) failure = (node.Number, error);
            foreach (Node follower in node.Followers)
                if (--follower.Waits == 0) ready.Enqueue(follower, follower.Number);
            Monitor.PulseAll(gate);
        }
    }

    private sealed class Node(int number, Action<int> work)
    {
        public int Number => number;

        public Action<int> Work => work;

        public List<Node> Followers { get; } = [];

        /// <summary>The earlier tasks that have yet to end.</summary>
        public int Waits { get; set; }
    }
}
