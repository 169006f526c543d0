using FastHBSpline.Numerics;

namespace FastHBSpline.Assembly;

/// <summary>
/// One worker's buffer for the entries of a row on its own level and the coarser ones, in the order of their columns.
/// </summary>
internal sealed unsafe class SparseRow
{
    private readonly Scratch<int> columns = new();
    private readonly Scratch<double> values = new();

    public int Count { get; private set; }

    public Span<int> Columns => new(columns.Pointer, Count);

    public Span<double> Values => new(values.Pointer, Count);

    /// <summary>Picks the columns out of a row's stencils; without stencils, the values mean nothing.</summary>
    public void Fill(RowNeighbourhood neighbourhood, RowPlace row, Stencils? stencils)
    {
        // No stencil is larger than the one on the row's own level.
        Reserve(neighbourhood.Depths * neighbourhood[0].StencilSize(row));
        Count = RowEntries.Pick(neighbourhood, row, stencils, columns.Pointer, values.Pointer);
    }

    /// <summary>Room for columns that nobody will read.</summary>
    public int* SpareColumns(int count) => columns.Reserve(count);

    /// <summary>Becomes the sum of the parts that a shared function has in its patches.</summary>
    public void Merge(ReadOnlySpan<(int[] Columns, double[] Values)> parts)
    {
        int total = 0;
        foreach ((int[] partColumns, _) in parts) total += partColumns.Length;
        Reserve(total);
        Span<int> next = stackalloc int[parts.Length];
        while (true)
        {
            int column = int.MaxValue;
            for (int p = 0; p < parts.Length; p++)
                if (next[p] < parts[p].Columns.Length) column = Math.Min(column, parts[p].Columns[next[p]]);
            if (column == int.MaxValue) return;
            double sum = 0;
            for (int p = 0; p < parts.Length; p++)
                if (next[p] < parts[p].Columns.Length && parts[p].Columns[next[p]] == column) sum += parts[p].Values[next[p]++];
            (columns.Pointer[Count], values.Pointer[Count]) = (column, sum);
            Count++;
        }
    }

    private void Reserve(int capacity)
    {
        columns.Reserve(capacity);
        values.Reserve(capacity);
        Count = 0;
    }
}
