namespace FastHBSpline.Hierarchy;

/// <summary>Collects runs in ascending order, and joins those that touch or overlap.</summary>
internal sealed class RunList
{
    private Run[] runs = new Run[16];
    private int count;

    public ReadOnlySpan<Run> Runs => runs.AsSpan(0, count);

    public void Clear() => count = 0;

    public void Add(Run run)
    {
        if (run.End <= run.Start) return;
        if (count > 0)
        {
            ref Run last = ref runs[count - 1];
            if (last.K == run.K && last.J == run.J && run.Start <= last.End)
            {
                last = last with { End = Math.Max(last.End, run.End) };
                return;
            }
        }

        if (count == runs.Length) Array.Resize(ref runs, 2 * count);
        runs[count++] = run;
    }

    /// <summary>
    /// Adds the union of two sorted lists. The second is first moved to the given K and J, where they are given.
    /// </summary>
    public void AddUnion(ReadOnlySpan<Run> first, ReadOnlySpan<Run> second, long? k = null, long? j = null)
    {
        int next = 0;
        foreach (Run original in second)
        {
            var run = new Run(k ?? original.K, j ?? original.J, original.Start, original.End);
            while (next < first.Length && first[next].CompareTo(run) < 0) Add(first[next++]);
            Add(run);
        }

        while (next < first.Length) Add(first[next++]);
    }

    public IndexSet ToSet() => count == 0 ? IndexSet.Empty : new IndexSet(Runs.ToArray());
}
