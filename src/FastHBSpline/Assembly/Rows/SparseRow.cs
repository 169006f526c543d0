using System.Runtime.CompilerServices;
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
    [MethodImpl(Simd.Kernel)]
    public void Merge(ReadOnlySpan<RowPart> parts)
    {
        int total = 0;
        foreach (RowPart part in parts) total += part.Count;
        Reserve(total);
        Span<int> next = stackalloc int[parts.Length];
        while (true)
        {
            // The first part with the lowest column gives all its entries up to the lowest of the others.
            int from = -1, lowest = int.MaxValue, other = int.MaxValue;
            for (int p = 0; p < parts.Length; p++)
            {
                int column = next[p] < parts[p].Count ? parts[p].Columns[next[p]] : int.MaxValue;
                if (column < lowest) (from, lowest, other) = (p, column, lowest);
                else other = Math.Min(other, column);
            }

            if (from < 0) return;
            (RowPart part, int n, int count) = (parts[from], next[from], Count);
            int* toColumns = columns.Pointer;
            double* toValues = values.Pointer;
            if (count > 0 && toColumns[count - 1] == lowest) toValues[count - 1] += part.Values[n++];
            for (; n < part.Count && (part.Columns[n] < other || part.Columns[n] == lowest); n++, count++)
                (toColumns[count], toValues[count]) = (part.Columns[n], part.Values[n]);
            (next[from], Count) = (n, count);
        }
    }

    private void Reserve(int capacity)
    {
        columns.Reserve(capacity);
        values.Reserve(capacity);
        Count = 0;
    }
}
