using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;

namespace FastHBSpline.Assembly;

/// <summary>
/// The rows of one level's shared functions. Each patch leaves its part here, and then each row is summed once.
/// </summary>
internal sealed class SharedRows
{
    private readonly RowPart[] parts;
    private readonly int[][] slots;
    private readonly int[] starts;
    private readonly int firstRow;

    public SharedRows(Numbering numbering, int level, int patches)
    {
        firstRow = numbering.SharedStart(level);
        starts = new int[numbering.LevelStart(level + 1) - firstRow + 1];
        for (int patch = 0; patch < patches; patch++)
            foreach (int row in numbering[level, patch].SharedNumbers) starts[row - firstRow + 1]++;
        for (int n = 1; n < starts.Length; n++) starts[n] += starts[n - 1];
        int[] next = [.. starts];
        slots = new int[patches][];
        for (int patch = 0; patch < patches; patch++)
            slots[patch] = Array.ConvertAll(numbering[level, patch].SharedNumbers, row => next[row - firstRow]++);
        parts = new RowPart[starts[^1]];
    }

    /// <summary>Sets the part of a patch's shared function, given by its ordinal there.</summary>
    public void Set(int patch, int ordinal, RowPart part) => parts[slots[patch][ordinal]] = part;

    /// <summary>Calls <c>use(worker, row, entries)</c> for each whole row.</summary>
    public void ForEach(Workers workers, WorkerScratch scratch, Action<int, int, SparseRow> use) =>
        workers.ForRanges(starts.Length - 1, 64, (worker, start, end) =>
        {
            SparseRow entries = scratch.Get(worker, static () => new SparseRow());
            for (int n = start; n < end; n++)
            {
                entries.Merge(parts.AsSpan(starts[n]..starts[n + 1]));
                use(worker, firstRow + n, entries);
            }
        });
}
