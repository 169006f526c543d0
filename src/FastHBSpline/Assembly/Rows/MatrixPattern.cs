using System.Numerics;
using System.Runtime.CompilerServices;
using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;

namespace FastHBSpline.Assembly;

/// <summary>
/// Where each row of a matrix lies. Two functions give an entry if their supports overlap. A row holds its columns of coarser
/// levels, then those of its own, and then those of finer levels.
/// </summary>
internal sealed unsafe class MatrixPattern
{
    /// <summary>The most entries of a matrix: its indices have 32 bits.</summary>
    public const long MaxNonzeros = 2_147_000_000;

    // For each worker: at column c, by how many more rows of finer levels have it than have column c - 1.
    private readonly int[]?[] finerSteps;

    public MatrixPattern(Space space, Numbering numbering, Workers workers, WorkerScratch scratch, RowParts parts)
    {
        (Space, Numbering) = (space, numbering);
        (CoarserCounts, LowerCounts, finerSteps) =
            (new int[numbering.Count], new int[numbering.Count], new int[]?[workers.Count]);
        List<RowTile> tiles = [];
        for (int level = 0; level < space.Levels; level++)
            for (int patch = 0; patch < space.Layers[level].Length; patch++)
                foreach (IndexBox box in RowTile.Tiling.Cut(numbering[level, patch].All)) tiles.Add(new(level, patch, box));
        Tiles = [.. tiles];

        SharedRows[] shared = NewSharedRows();
        workers.For(Tiles.Length, (worker, t) => CountTile(worker, Tiles[t], shared[Tiles[t].Level], parts, scratch));
        for (int level = 0; level < space.Levels; level++)
            shared[level].ForEach(workers, scratch, (worker, row, entries) => Count(worker, row, level, entries));
        RowStarts = SumRows();
    }

    public Space Space { get; }

    public Numbering Numbering { get; }

    public RowTile[] Tiles { get; }

    public int[] RowStarts { get; }

    /// <summary>Each row's columns of coarser levels.</summary>
    public int[] CoarserCounts { get; }

    /// <summary>Each row's columns of coarser levels and of its own.</summary>
    public int[] LowerCounts { get; }

    public int Nonzeros => RowStarts[^1];

    /// <summary>The rows that can have columns of a finer level.</summary>
    public int CoarseRows => Numbering.LevelStart(Space.Levels - 1);

    public SharedRows[] NewSharedRows() =>
        [.. Enumerable.Range(0, Space.Levels).Select(level => new SharedRows(Numbering, level, Space.Domain.Patches.Count))];

    /// <summary>How many of a row's entries lie on levels below its own.</summary>
    public int CountCoarser(int level, SparseRow entries)
    {
        int place = entries.Columns.BinarySearch(Numbering.LevelStart(level));
        return place >= 0 ? place : ~place;
    }

    private void CountTile(int worker, RowTile tile, SharedRows shared, RowParts parts, WorkerScratch scratch)
    {
        RowNeighbourhood neighbourhood = scratch.Get(worker, static () => new RowNeighbourhood());
        SparseRow entries = scratch.Get(worker, static () => new SparseRow());
        NumberedFunctions rows = Numbering[tile.Level, tile.Patch];
        neighbourhood.Begin(Space, Numbering, tile);
        foreach ((Run run, int ordinal) in rows.Own.Within(tile.Rows))
        {
            RowPlace place = neighbourhood.Enter(run);
            for (int row = rows.First + ordinal, end = row + run.Along.Count; row < end; row++, place = place.Next)
            {
                if (TryCountBits(worker, neighbourhood, place, row)) continue;
                entries.Fill(neighbourhood, place, null);
                Count(worker, row, tile.Level, entries);
            }
        }

        foreach ((Run run, int ordinal) in rows.Shared.Within(tile.Rows))
        {
            RowPlace place = neighbourhood.Enter(run);
            for (int n = 0; n < run.Along.Count; n++)
            {
                entries.Fill(neighbourhood, place with { X = place.X + n }, null);
                shared.Set(tile.Patch, ordinal + n, parts.Keep(worker, entries));
            }
        }
    }

    // A row without a shared column is counted from the masks alone.
    [MethodImpl(Simd.Kernel)]
    private bool TryCountBits(int worker, RowNeighbourhood neighbourhood, RowPlace place, int row)
    {
        for (int depth = 0; depth < neighbourhood.Depths; depth++)
            if ((neighbourhood[depth].Occupied.Shared & neighbourhood[depth].Along(0, place.X).Mask) != 0) return false;
        int total = 0;
        for (int depth = neighbourhood.Depths - 1; depth >= 0; depth--)
        {
            ColumnWindow window = neighbourhood[depth];
            if (depth == 0) CoarserCounts[row] = total;
            if (!window.HasColumns(place)) continue;
            ColumnWindow.Extent x = window.Along(0, place.X);
            if (depth == 0 && window.IsEven(x))
            {
                total += window.OwnLines.Length * BitOperations.PopCount(window.Occupied.Own & x.Mask);
                break;
            }

            (ulong wanted, ulong before) = (x.Mask, x.Before);
            int[]? steps = depth > 0 ? StepsOf(worker) : null;
            foreach (ref readonly ColumnWindow.OwnLine line in window.OwnLines)
            {
                int count = BitOperations.PopCount(line.Bits & wanted);
                total += count;
                if (steps is null || count == 0) continue;
                int first = line.FirstAfter(before);
                steps[first]++;
                steps[first + count]--;
            }
        }

        LowerCounts[row] = total;
        return true;
    }

    private void Count(int worker, int row, int level, SparseRow entries)
    {
        (LowerCounts[row], CoarserCounts[row]) = (entries.Count, CountCoarser(level, entries));
        int[] steps = StepsOf(worker);
        foreach (int column in entries.Columns[..CoarserCounts[row]])
        {
            steps[column]++;
            steps[column + 1]--;
        }
    }

    private int[] StepsOf(int worker) => finerSteps[worker] ??= new int[CoarseRows + 1];

    private int[] SumRows()
    {
        int[] starts = GC.AllocateArray<int>(Numbering.Count + 1, pinned: true);
        int[][] steps = [.. finerSteps.OfType<int[]>()];
        Array.Clear(finerSteps);
        long total = 0;
        for (int row = 0, finer = 0, coarseRows = CoarseRows; row < Numbering.Count; row++)
        {
            if (row <= coarseRows)
                foreach (int[] own in steps) finer += own[row];
            total += LowerCounts[row] + finer;
            starts[row + 1] = (int)total;
        }

        return total <= MaxNonzeros ? starts : throw new ResourceLimitException(Invariant(
            $"The matrix would have {total:#,0} nonzeros, and the limit for one process is {MaxNonzeros:#,0}. ") +
            "Use fewer unknowns, a lower degree or more ranks.");
    }
}
