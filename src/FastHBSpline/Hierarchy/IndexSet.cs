using FastHBSpline.Numerics;

namespace FastHBSpline.Hierarchy;

/// <summary>
/// An immutable set of cells or functions of one level of one patch, as sorted runs along the first direction. Its size follows
/// the surface of the set, never the level's tensor grid. A member's ordinal is its place in the order k, j, i.
/// </summary>
internal sealed class IndexSet
{
    private readonly Run[] runs;
    private readonly int[] ordinals;

    /// <param name="runs">Sorted, and with gaps between them: see <see cref="RunList"/>.</param>
    public IndexSet(Run[] runs)
    {
        this.runs = runs;
        ordinals = new int[runs.Length + 1];
        long total = 0;
        for (int r = 0; r < runs.Length; r++)
        {
            total += runs[r].End - runs[r].Start;
            if (total > Space.MaxDofs) throw Space.TooLarge(total);
            ordinals[r + 1] = (int)total;
        }
    }

    public static IndexSet Empty { get; } = new([]);

    public int Count => ordinals[^1];

    public bool IsEmpty => runs.Length == 0;

    public ReadOnlySpan<Run> Runs => runs;

    public static IndexSet Of(IndexBox box)
    {
        var list = new RunList();
        for (long k = box.Z.Start; k < box.Z.End; k++)
            for (long j = box.Y.Start; j < box.Y.End; j++) list.Add(new Run(k, j, box.X.Start, box.X.End));
        return list.ToSet();
    }

    /// <summary>The union of runs in any order.</summary>
    public static IndexSet Of(List<Run> unsorted)
    {
        unsorted.Sort();
        var list = new RunList();
        foreach (Run run in unsorted) list.Add(run);
        return list.ToSet();
    }

    /// <summary>The ordinal of an index, or -1 if it is no member.</summary>
    public int OrdinalOf(long i, long j, long k)
    {
        int r = Seek(i, j, k, 0);
        return r < runs.Length && runs[r].K == k && runs[r].J == j && runs[r].Start <= i ? ordinals[r] + (int)(i - runs[r].Start)
            : -1;
    }

    public (long I, long J, long K) At(int ordinal)
    {
        int found = Array.BinarySearch(ordinals, ordinal), r = found >= 0 ? found : ~found - 1;
        return (runs[r].Start + ordinal - ordinals[r], runs[r].J, runs[r].K);
    }

    /// <summary>The members inside a box, as runs with the ordinal of their first member.</summary>
    public Cursor Within(IndexBox box) => new(this, box);

    public bool Meets(IndexBox box) => Within(box).MoveNext();

    public int CountWithin(IndexBox box)
    {
        int count = 0;
        foreach ((Run run, _) in Within(box)) count += run.Along.Count;
        return count;
    }

    public IndexSet Union(IndexSet other)
    {
        if (IsEmpty || other.IsEmpty) return IsEmpty ? other : this;
        var list = new RunList();
        list.AddUnion(runs, other.runs);
        return list.ToSet();
    }

    public IndexSet Except(IndexSet other)
    {
        if (IsEmpty || other.IsEmpty) return this;
        var list = new RunList();
        int next = 0;
        foreach (Run run in runs)
        {
            while (next < other.runs.Length && other.runs[next].EndsBefore(run.Start, run.J, run.K)) next++;
            long start = run.Start;
            foreach (Run hole in other.runs.AsSpan(next))
            {
                if (hole.K != run.K || hole.J != run.J || hole.Start >= run.End) break;
                list.Add(run with { Start = start, End = hole.Start });
                start = hole.End;
            }

            list.Add(run with { Start = start });
        }

        return list.ToSet();
    }

    public IndexSet Intersect(IndexSet other) => other.IsEmpty ? other : Except(Except(other));

    public IndexSet Intersect(IndexBox box)
    {
        var list = new RunList();
        foreach ((Run run, _) in Within(box)) list.Add(run);
        return list.ToSet();
    }

    /// <summary>The members whose ordinal is flagged.</summary>
    public IndexSet Where(ReadOnlySpan<bool> keep)
    {
        var list = new RunList();
        for (int r = 0; r < runs.Length; r++)
        {
            ReadOnlySpan<bool> flags = keep[ordinals[r]..ordinals[r + 1]];
            for (int end = 0; flags[end..].IndexOf(true) is >= 0 and int gap;)
            {
                int start = end + gap;
                end = flags[start..].IndexOf(false) is >= 0 and int length ? start + length : flags.Length;
                list.Add(runs[r] with { Start = runs[r].Start + start, End = runs[r].Start + end });
            }
        }

        return list.ToSet();
    }

    /// <summary>
    /// The union of the members' images under a product of monotone maps of intervals, <c>map(direction, interval)</c>.
    /// Supports, children and parents are all such images.
    /// </summary>
    public IndexSet Image(Func<int, Interval, Interval> map)
    {
        if (IsEmpty) return this;
        RunList alongX = new(), alongY = new(), alongZ = new(), sum = new(), spare = new();
        foreach (Run run in runs)
        {
            Interval image = map(0, run.Along);
            alongX.Add(run with { Start = image.Start, End = image.End });
        }

        var slices = new List<(int Start, int End, Interval Image)>();
        for (ReadOnlySpan<Run> rest = alongX.Runs; !rest.IsEmpty;)
        {
            int length = 1;
            while (length < rest.Length && rest[length].K == rest[0].K) length++;
            Smear(rest[..length], 1, alongY);
            rest = rest[length..];
        }

        Smear(alongY.Runs, 2, alongZ);
        return alongZ.ToSet();

        // The slices (lines of a plane, or planes) whose images hold an index are consecutive: their union is its slice.
        void Smear(ReadOnlySpan<Run> source, int direction, RunList target)
        {
            slices.Clear();
            for (int start = 0, end; start < source.Length; start = end)
            {
                long index = direction == 1 ? source[start].J : source[start].K;
                for (end = start + 1; end < source.Length && (direction == 1 ? source[end].J : source[end].K) == index;) end++;
                Interval image = map(direction, Interval.Of(index));
                if (!image.IsEmpty) slices.Add((start, end, image));
            }

            long at = long.MinValue;
            for (int first = 0; first < slices.Count; first++)
            {
                for (at = Math.Max(at, slices[first].Image.Start); at < slices[first].Image.End; at++)
                {
                    sum.Clear();
                    for (int s = first; s < slices.Count && slices[s].Image.Start <= at; s++)
                    {
                        spare.Clear();
                        spare.AddUnion(sum.Runs, source[slices[s].Start..slices[s].End], direction == 2 ? at : null,
                            direction == 1 ? at : null);
                        (sum, spare) = (spare, sum);
                    }

                    foreach (Run run in sum.Runs) target.Add(run);
                }
            }
        }
    }

    // The first run from 'low' on that does not end before the index.
    private int Seek(long i, long j, long k, int low)
    {
        if (low < runs.Length && !runs[low].EndsBefore(i, j, k)) return low;
        int high = runs.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            if (runs[middle].EndsBefore(i, j, k)) low = middle + 1;
            else high = middle;
        }

        return low;
    }

    /// <summary>Walks the runs of a set inside a box.</summary>
    internal struct Cursor(IndexSet set, IndexBox box)
    {
        private int next = box.IsEmpty ? set.runs.Length : set.Seek(box.X.Start, box.Y.Start, box.Z.Start, 0);

        public (Run Run, int Ordinal) Current { get; private set; }

        public readonly Cursor GetEnumerator() => this;

        public bool MoveNext()
        {
            while (next < set.runs.Length && set.runs[next].K < box.Z.End)
            {
                Run run = set.runs[next];
                if (!box.Y.Contains(run.J))
                {
                    next = set.Seek(box.X.Start, box.Y.Start, run.J < box.Y.Start ? run.K : run.K + 1, next);
                    continue;
                }

                Interval part = run.Along.Intersect(box.X);
                int ordinal = set.ordinals[next++];
                if (part.IsEmpty) continue;
                Current = (new Run(run.K, run.J, part.Start, part.End), ordinal + (int)(part.Start - run.Start));
                return true;
            }

            return false;
        }
    }
}
