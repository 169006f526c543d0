using FastHBSpline.Numerics;

namespace FastHBSpline.Hierarchy;

/// <summary>The numbered functions of one level of one patch.</summary>
/// <param name="Own">The functions that lie in this patch alone. Their numbers are consecutive, in the set's order.</param>
/// <param name="First">The number of the first of them.</param>
/// <param name="Shared">The functions on an interface.</param>
/// <param name="SharedNumbers">Their numbers, by ordinal.</param>
internal sealed record NumberedFunctions(IndexSet Own, int First, IndexSet Shared, int[] SharedNumbers)
{
    public IndexSet All => Own.Union(Shared);

    public bool Meets(IndexBox box) => Own.Meets(box) || Shared.Meets(box);

    /// <summary>The number of a function, or -1.</summary>
    public int NumberOf(long i, long j, long k)
    {
        int ordinal = Own.OrdinalOf(i, j, k);
        if (ordinal >= 0) return First + ordinal;
        ordinal = Shared.OrdinalOf(i, j, k);
        return ordinal >= 0 ? SharedNumbers[ordinal] : -1;
    }
}

/// <summary>
/// Numbers for the active functions, or for some of them: by level, then by patch, then by k, j, i. Functions that patches
/// share come last in their level. So the neighbours of a function along a line have consecutive numbers.
/// </summary>
internal sealed class Numbering
{
    private readonly NumberedFunctions[][] parts;
    private readonly int[] levelStarts;

    private Numbering(NumberedFunctions[][] parts, int[] levelStarts) => (this.parts, this.levelStarts) = (parts, levelStarts);

    public int Count => levelStarts[^1];

    public NumberedFunctions this[int level, int patch] => parts[level][patch];

    /// <summary>The first number of a level; past the last level, the count.</summary>
    public int LevelStart(int level) => levelStarts[level];

    /// <summary>The first number of the functions of a level that patches share.</summary>
    public int SharedStart(int level) => parts[level][^1].First + parts[level][^1].Own.Count;

    /// <summary>Numbers all active functions.</summary>
    public static Numbering Of(Layer[][] levels, Seam[] seams)
    {
        var parts = new NumberedFunctions[levels.Length][];
        int[] starts = new int[levels.Length + 1];
        long count = 0;
        for (int level = 0; level < levels.Length; level++)
        {
            Layer[] layers = levels[level];
            IndexSet[] shared = Array.ConvertAll(layers, _ => IndexSet.Empty);
            foreach (PatchSide side in seams.Select(seam => seam.From))
            {
                Layer layer = layers[side.PatchIndex];
                IndexSet onSide = layer.ActiveFunctions.Intersect(
                    Grid.Side(layer.Grid.AllFunctions, side.Direction, side.IsUpper));
                shared[side.PatchIndex] = shared[side.PatchIndex].Union(onSide);
            }

            parts[level] = new NumberedFunctions[layers.Length];
            for (int patch = 0; patch < layers.Length; patch++)
            {
                IndexSet own = layers[patch].ActiveFunctions.Except(shared[patch]);
                parts[level][patch] = new NumberedFunctions(own, (int)count, shared[patch], new int[shared[patch].Count]);
                count += own.Count;
                if (count > Space.MaxDofs) throw Space.TooLarge(count);
            }

            starts[level + 1] = NumberShared(layers, parts[level], seams, (int)count);
            count = starts[level + 1];
        }

        return new Numbering(parts, starts);
    }

    /// <summary>The numbers that are flagged, ascending.</summary>
    public static int[] Flagged(bool[] flags)
    {
        int[] numbers = new int[flags.AsSpan().Count(true)];
        for (int n = 0, count = 0; n < flags.Length; n++)
            if (flags[n]) numbers[count++] = n;
        return numbers;
    }

    /// <summary>The flagged functions, numbered afresh in the same order.</summary>
    public Numbering Where(bool[] keep)
    {
        var kept = new NumberedFunctions[parts.Length][];
        int[] starts = new int[levelStarts.Length];
        for (int level = 0, next = 0; level < parts.Length; starts[++level] = next)
        {
            int firstShared = SharedStart(level);
            int[] shared = new int[levelStarts[level + 1] - firstShared];
            int first = next;
            next += keep.AsSpan(levelStarts[level]..firstShared).Count(true);
            for (int n = 0; n < shared.Length; n++) shared[n] = keep[firstShared + n] ? next++ : -1;
            kept[level] = new NumberedFunctions[parts[level].Length];
            for (int patch = 0; patch < kept[level].Length; first += kept[level][patch++].Own.Count)
            {
                NumberedFunctions part = parts[level][patch];
                int[] numbers = Array.ConvertAll(part.SharedNumbers, n => shared[n - firstShared]);
                kept[level][patch] = new NumberedFunctions(part.Own.Where(keep.AsSpan(part.First, part.Own.Count)), first,
                    part.Shared.Where(Array.ConvertAll(numbers, n => n >= 0)), Array.FindAll(numbers, n => n >= 0));
            }
        }

        return new Numbering(kept, starts);
    }

    /// <summary>Where a function lies; for a shared one, its part in the first patch that has it.</summary>
    public (int Patch, int Level, long I, long J, long K) Locate(int number)
    {
        int level = 0;
        while (levelStarts[level + 1] <= number) level++;
        for (int patch = 0; ; patch++)
        {
            NumberedFunctions part = parts[level][patch];
            bool own = number >= part.First && number < part.First + part.Own.Count;
            int ordinal = own ? number - part.First : Array.IndexOf(part.SharedNumbers, number);
            if (ordinal < 0) continue;
            (long i, long j, long k) = (own ? part.Own : part.Shared).At(ordinal);
            return (patch, level, i, j, k);
        }
    }

    // Joins the parts of each shared function by union-find, and returns the next free number.
    private static int NumberShared(Layer[] layers, NumberedFunctions[] parts, Seam[] seams, int next)
    {
        int[] offsets = new int[parts.Length + 1];
        for (int patch = 0; patch < parts.Length; patch++) offsets[patch + 1] = offsets[patch] + parts[patch].Shared.Count;
        int[] parents = [.. Enumerable.Range(0, offsets[^1])], numbers = new int[offsets[^1]];
        foreach (Seam seam in seams.Where(seam => seam.IsForward))
        {
            (int from, int to) = (seam.From.PatchIndex, seam.To.PatchIndex);
            IndexBox side = Grid.Side(layers[from].Grid.AllFunctions, seam.From.Direction, seam.From.IsUpper);
            foreach ((Run run, int ordinal) in parts[from].Shared.Within(side))
            {
                for (long i = run.Start; i < run.End; i++)
                {
                    IndexBox twin = seam.Carry(IndexBox.Of(i, run.J, run.K), layers[to].Grid.AllFunctions);
                    int a = Root(offsets[from] + ordinal + (int)(i - run.Start));
                    int b = Root(offsets[to] + parts[to].Shared.OrdinalOf(twin.X.Start, twin.Y.Start, twin.Z.Start));
                    parents[Math.Max(a, b)] = Math.Min(a, b);
                }
            }
        }

        for (int n = 0; n < numbers.Length; n++) numbers[n] = parents[n] == n ? next++ : numbers[Root(n)];
        for (int patch = 0; patch < parts.Length; patch++)
            numbers.AsSpan(offsets[patch]..offsets[patch + 1]).CopyTo(parts[patch].SharedNumbers);
        return next;

        int Root(int n)
        {
            while (parents[n] != n) n = parents[n];
            return n;
        }
    }
}
