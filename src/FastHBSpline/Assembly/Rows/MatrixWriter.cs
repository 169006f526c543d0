using System.Runtime.CompilerServices;
using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;

namespace FastHBSpline.Assembly;

/// <summary>
/// Fills the CSR arrays of a pattern. Each entry is written once, by one thread: a row's own and coarser levels from its
/// stencils, and its finer levels at the end, by mirroring.
/// </summary>
internal sealed unsafe class MatrixWriter
{
    private readonly MatrixPattern pattern;
    private readonly int[] columns;
    private readonly double[] values;
    private readonly bool writeColumns;
    private readonly SharedRows[] shared;
    private readonly RowParts parts;

    // For an unsymmetric form: the mirror images of the entries on coarser levels, and where each row's begin.
    private readonly (SharedRows[] Shared, double[] Values, int[] Starts)? transposed;

    /// <param name="pattern">The pattern.</param>
    /// <param name="columns">Room for the columns.</param>
    /// <param name="values">Room for the values.</param>
    /// <param name="symmetric">Whether the form is symmetric.</param>
    /// <param name="writeColumns">False if the columns are there from an earlier matrix.</param>
    /// <param name="parts">Room for the parts of shared rows.</param>
    public MatrixWriter(MatrixPattern pattern, int[] columns, double[] values, bool symmetric, bool writeColumns, RowParts parts)
    {
        (this.pattern, this.columns, this.values) = (pattern, columns, values);
        (this.writeColumns, this.parts) = (writeColumns, parts);
        shared = pattern.NewSharedRows();
        if (symmetric) return;
        int[] starts = new int[pattern.Numbering.Count + 1];
        for (int row = 0; row < pattern.Numbering.Count; row++) starts[row + 1] = starts[row] + pattern.CoarserCounts[row];
        transposed = (pattern.NewSharedRows(), GC.AllocateUninitializedArray<double>(starts[^1]), starts);
    }

    public MatrixPattern Pattern => pattern;

    public bool IsSymmetric => transposed is null;

    public void WriteTile(int worker, RowTile tile, Stencils stencils, WorkerScratch scratch)
    {
        RowNeighbourhood neighbourhood = scratch.Get(worker, static () => new RowNeighbourhood());
        SparseRow entries = scratch.Get(worker, static () => new SparseRow());
        NumberedFunctions rows = pattern.Numbering[tile.Level, tile.Patch];
        neighbourhood.Begin(pattern.Space, pattern.Numbering, tile);
        stencils.Begin(neighbourhood);
        foreach ((Run run, int ordinal) in rows.Own.Within(tile.Rows))
        {
            RowPlace place = neighbourhood.Enter(run);
            stencils.Enter(run);
            for (int row = rows.First + ordinal, end = row + run.Along.Count; row < end; row++, place = place.Next)
            {
                // A row goes straight to the matrix, unless its excess would land in the next run, which another thread may own.
                if (pattern.RowStarts[row] + pattern.LowerCounts[row] + RowEntries.Excess <= pattern.RowStarts[end])
                    WriteInPlace(row, place);
                else Write(row, Entries(place, false));
                if (!IsSymmetric && pattern.CoarserCounts[row] > 0) WriteTransposed(row, Entries(place, true));
            }
        }

        foreach ((Run run, int ordinal) in rows.Shared.Within(tile.Rows))
        {
            RowPlace place = neighbourhood.Enter(run);
            stencils.Enter(run);
            for (int n = ordinal, end = n + run.Along.Count; n < end; n++, place = place.Next)
            {
                shared[tile.Level].Set(tile.Patch, n, parts.Keep(worker, Entries(place, false)));
                transposed?.Shared[tile.Level].Set(tile.Patch, n, parts.Keep(worker, Entries(place, true)));
            }
        }

        void WriteInPlace(int row, RowPlace place)
        {
            fixed (int* column = &columns[pattern.RowStarts[row]])
            fixed (double* value = &values[pattern.RowStarts[row]])
            {
                // The row's memory arrives while its stencils are computed.
                int count = pattern.LowerCounts[row];
                int* target = writeColumns ? column : entries.SpareColumns(count);
                Simd.Prefetch(value, count);
                Simd.Prefetch(target, count);
                stencils.Compute(neighbourhood, place, transposed: false);
                RowEntries.Pick(neighbourhood, place, stencils, target, value);
            }
        }

        SparseRow Entries(RowPlace place, bool ofTranspose)
        {
            stencils.Compute(neighbourhood, place, ofTranspose);
            entries.Fill(neighbourhood, place, stencils);
            return entries;
        }
    }

    /// <summary>Completes the matrix, once every tile is written.</summary>
    public void Finish(Workers workers, WorkerScratch scratch)
    {
        for (int level = 0; level < shared.Length; level++)
        {
            shared[level].ForEach(workers, scratch, (_, row, entries) => Write(row, entries));
            transposed?.Shared[level].ForEach(workers, scratch, (_, row, entries) => WriteTransposed(row, entries));
        }

        // Each task fills a range of coarse rows, with about the same number of entries, in the order of the fine rows.
        long total = 0, sum = 0;
        for (int row = 0; row < pattern.CoarseRows; row++) total += FinerCount(row);
        List<int> cuts = [0];
        int tasks = (int)Math.Min(2 * workers.Count, (total >> 14) + 1);
        for (int row = 0; row < pattern.CoarseRows && sum < total; row++)
            if ((sum += FinerCount(row)) * tasks >= total * cuts.Count) cuts.Add(row + 1);
        workers.For(cuts.Count - 1, (_, task) => Mirror(cuts[task], cuts[task + 1]));

        int FinerCount(int row) => pattern.RowStarts[row + 1] - pattern.RowStarts[row] - pattern.LowerCounts[row];
    }

    private void Write(int row, SparseRow entries)
    {
        (int start, int count) = (pattern.RowStarts[row], pattern.LowerCounts[row]);
        if (writeColumns) entries.Columns.CopyTo(columns.AsSpan(start, count));
        entries.Values.CopyTo(values.AsSpan(start, count));
    }

    private void WriteTransposed(int row, SparseRow entries) =>
        entries.Values[..pattern.CoarserCounts[row]].CopyTo(transposed!.Value.Values.AsSpan(transposed.Value.Starts[row]));

    [MethodImpl(Simd.Kernel)]
    private void Mirror(int firstRow, int endRow)
    {
        // Hundreds of rows grow at once, which is more streams than the hardware follows.
        const int Ahead = 16;
        int[] cursors = new int[endRow - firstRow], sourceStarts = transposed?.Starts ?? pattern.RowStarts;
        for (int row = firstRow; row < endRow; row++) cursors[row - firstRow] = pattern.RowStarts[row] + pattern.LowerCounts[row];
        fixed (int* allColumns = columns, allCursors = cursors)
        fixed (double* allValues = values, sources = transposed?.Values ?? values)
        {
            int* cursor = allCursors - firstRow;
            for (int fine = firstRow + 1; fine < pattern.Numbering.Count; fine++)
            {
                int count = pattern.CoarserCounts[fine];
                int* column = allColumns + pattern.RowStarts[fine];
                if (count == 0 || column[count - 1] < firstRow) continue;
                int n = column[0] >= firstRow ? 0 : new ReadOnlySpan<int>(column, count).BinarySearch(firstRow);
                double* source = sources + sourceStarts[fine];
                if (fine + 1 < pattern.Numbering.Count)
                {
                    Simd.Prefetch(allColumns + pattern.RowStarts[fine + 1], count);
                    Simd.Prefetch(sources + sourceStarts[fine + 1], count);
                }

                for (n = n >= 0 ? n : ~n; n < count && column[n] < endRow; n++)
                {
                    nint place = cursor[column[n]]++;
                    Simd.Prefetch(allValues + place + Ahead);
                    Simd.Prefetch(allColumns + place + (2 * Ahead));
                    if (writeColumns) allColumns[place] = fine;
                    allValues[place] = source[n];
                }
            }
        }
    }
}
