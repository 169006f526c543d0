using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastHBSpline.Numerics;

namespace FastHBSpline.Assembly;

/// <summary>
/// One worker's buffer for the entries of a row on its own level and the coarser ones, in the order of their columns.
/// </summary>
internal sealed unsafe class SparseRow
{
    private readonly Scratch<int> columns = new();
    private readonly Scratch<double> values = new(), zeros = new();

    public int Count { get; private set; }

    public Span<int> Columns => new(columns.Pointer, Count);

    public Span<double> Values => new(values.Pointer, Count);

    /// <summary>Picks the columns out of a row's stencils; without stencils, the values are zero.</summary>
    public void Fill(RowNeighbourhood neighbourhood, RowPlace row, Stencils? stencils)
    {
        // No stencil is larger than the one on the row's own level.
        int size = neighbourhood[0].StencilSize(row);
        Reserve(neighbourhood.Depths * size);
        double* none = stencils is null ? zeros.Reserve(size) : null;
        for (int depth = neighbourhood.Depths - 1; depth >= 0; depth--)
        {
            ColumnWindow window = neighbourhood[depth];
            if (!window.HasColumns(row)) continue;
            double* stencil = stencils is null ? none : stencils[depth];
            Count = Simd.Use512 ? AppendOwn<Lanes512>(window, row, stencil) : AppendOwn<LanesNative>(window, row, stencil);
            if ((window.Occupied.Shared & window.Along(0, row.X).Mask) != 0) AppendShared(window, row, stencil);
        }
    }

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

    // Along a line, the columns of a run of set bits are consecutive. Whole vectors are stored, and the next run overwrites the
    // excess.
    [MethodImpl(Simd.Kernel)]
    private int AppendOwn<TV>(ColumnWindow window, RowPlace row, double* stencil) where TV : struct, ILanes<TV>
    {
        ColumnWindow.Extent x = window.Along(0, row.X), y = window.Along(1, row.Y), z = window.Along(2, row.Z);
        (ulong wanted, ulong before, int start, nint stride) = (x.Mask, x.Before, x.Start, window.Stride(row));
        int* column = columns.Pointer;
        double* value = values.Pointer;
        nint count = Count;
        for (int k = z.Start; k < z.End; k++)
        {
            for (ColumnWindow.Line* line = window.Lines + (k * window.Height) + y.Start, stop = line + y.Count; line < stop;
                line++, stencil += stride)
            {
                ulong bits = (line->Own & wanted) >> start;
                int number = line->FirstOwn + BitOperations.PopCount(line->Own & before);
                while (bits != 0)
                {
                    double* source = stencil + BitOperations.TrailingZeroCount(bits);
                    ulong rest = bits & (bits + (bits & (0 - bits)));
                    int length = BitOperations.PopCount(bits ^ rest), done = 0;
                    do
                    {
                        (Vector256.Create(number + done) + Vector256<int>.Indices).Store(column + count + done);
                        for (int lane = 0; lane < Simd.MaxLanes; lane += TV.Count)
                            TV.Load(source + done + lane).Store(value + count + done + lane);
                        done += Simd.MaxLanes;
                    }
                    while (done < length);
                    (count, number, bits) = (count + length, number + length, rest);
                }
            }
        }

        return (int)count;
    }

    // Shared functions come in any order, and twice if a patch is joined to itself. They are few, so each is inserted in its
    // place.
    private void AppendShared(ColumnWindow window, RowPlace row, double* stencil)
    {
        ColumnWindow.Extent x = window.Along(0, row.X), y = window.Along(1, row.Y), z = window.Along(2, row.Z);
        int* column = columns.Pointer;
        double* value = values.Pointer;
        int first = Count, count = Count, stride = window.Stride(row);
        for (int k = z.Start; k < z.End; k++)
        {
            for (int j = y.Start; j < y.End; j++, stencil += stride)
            {
                ColumnWindow.Line line = window.Lines[(k * window.Height) + j];
                int ordinal = line.FirstShared + BitOperations.PopCount(line.Shared & x.Before);
                for (ulong bits = (line.Shared & x.Mask) >> x.Start; bits != 0; bits &= bits - 1)
                {
                    int number = window.SharedNumbers[ordinal++], place = count;
                    while (place > first && column[place - 1] >= number) place--;
                    if (place == count || column[place] != number)
                    {
                        for (int n = count++; n > place; n--) (column[n], value[n]) = (column[n - 1], value[n - 1]);
                        (column[place], value[place]) = (number, 0);
                    }

                    value[place] += stencil[BitOperations.TrailingZeroCount(bits)];
                }
            }
        }

        Count = count;
    }
}
