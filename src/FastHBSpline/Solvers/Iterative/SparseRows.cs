using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>One row of a sparse matrix. Its columns are distinct, and in no particular order.</summary>
internal unsafe struct SparseRow
{
    public int* Columns;
    public double* Values;
    public int Count;

    /// <summary>An empty row with room for <paramref name="capacity"/> entries.</summary>
    public static SparseRow Allocate(int capacity, Pool pool, int worker = 0)
    {
        double* values = pool.Take<double>(capacity + ((capacity + 1) / 2), worker);
        return new SparseRow { Values = values, Columns = (int*)(values + capacity) };
    }

    [MethodImpl(Simd.Inline)]
    public void Append(int column, double value)
    {
        Columns[Count] = column;
        Values[Count++] = value;
    }

    /// <summary>
    /// Asks for the row ahead of its use. Rows that are visited out of order are too short for the CPU to do so.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public readonly void Prefetch()
    {
        for (nint k = 0; Sse.IsSupported && k < Count; k += 16)
        {
            Sse.Prefetch1(Columns + k);
            Sse.Prefetch1(Values + k);
            Sse.Prefetch1(Values + k + 8);
        }
    }

    /// <summary>The entry in a column, or 0.</summary>
    public readonly double At(int column) =>
        new ReadOnlySpan<int>(Columns, Count).IndexOf(column) is >= 0 and int k ? Values[k] : 0;
}

/// <summary>
/// A rectangular sparse matrix whose rows lie anywhere in memory, so that workers fill them without knowing each other's
/// lengths, and two matrices can share rows. It lives as long as its pool.
/// </summary>
internal readonly unsafe struct SparseRows(int count, int columnCount, Pool pool)
{
    private const int RowsPerTask = 1 << 10;
    private readonly SparseRow* rows = pool.Zeros<SparseRow>(count);

    public int Count => count;

    public int ColumnCount => columnCount;

    public ref SparseRow this[int row] => ref rows[row];

    /// <summary>The rows of a CSR matrix, without a copy of their entries.</summary>
    public static SparseRows View(CsrMatrix matrix, Pool pool)
    {
        var view = new SparseRows(matrix.Rows, matrix.Rows, pool);
        fixed (int* starts = matrix.RowStarts.Span, columns = matrix.Columns.Span)
        fixed (double* values = matrix.Values.Span)
        {
            for (int i = 0; i < view.Count; i++)
            {
                int start = starts[i];
                view[i] = new SparseRow { Columns = columns + start, Values = values + start, Count = starts[i + 1] - start };
            }
        }

        return view;
    }

    /// <summary>A second matrix with the same rows, which can then be replaced one by one.</summary>
    public SparseRows Share(Pool storage)
    {
        var other = new SparseRows(count, columnCount, storage);
        new ReadOnlySpan<SparseRow>(rows, count).CopyTo(new Span<SparseRow>(other.rows, count));
        return other;
    }

    /// <param name="storage">Where the result lives.</param>
    /// <param name="wanted">Which rows of the result to fill, or null for all.</param>
    [MethodImpl(Simd.Kernel)]
    public SparseRows Transpose(Pool storage, bool[]? wanted = null)
    {
        var result = new SparseRows(columnCount, count, storage);
        for (int i = 0; i < count; i++)
        {
            for (int k = 0; k < rows[i].Count; k++) result[rows[i].Columns[k]].Count++;
        }

        for (int j = 0; j < columnCount; j++) result[j] = SparseRow.Allocate(wanted?[j] == false ? 0 : result[j].Count, storage);
        for (int i = 0; i < count; i++)
        {
            SparseRow row = rows[i];
            for (int k = 0; k < row.Count; k++)
            {
                if (wanted?[row.Columns[k]] != false) result[row.Columns[k]].Append(i, row.Values[k]);
            }
        }

        return result;
    }

    /// <summary>y = M x.</summary>
    public void Multiply(double* x, double* y, Workers workers) => MultiplyAdd(1, x, null, y, workers);

    /// <summary>y = addend + factor · M x. The addend may be y itself.</summary>
    public void MultiplyAdd(double factor, double* x, double* addend, double* y, Workers workers)
    {
        SparseRows matrix = this;
        workers.ForRanges(count, RowsPerTask, (_, start, end) => matrix.MultiplyRows(start, end, factor, x, addend, y));
    }

    [MethodImpl(Simd.Kernel)]
    private void MultiplyRows(int start, int end, double factor, double* x, double* addend, double* y)
    {
        for (int i = start; i < end; i++)
        {
            SparseRow row = rows[i];
            double even = 0, odd = 0;
            nint k = 0;
            for (; k + 1 < row.Count; k += 2)
            {
                even += row.Values[k] * x[row.Columns[k]];
                odd += row.Values[k + 1] * x[row.Columns[k + 1]];
            }

            if (k < row.Count) even += row.Values[k] * x[row.Columns[k]];
            y[i] = (factor * (even + odd)) + (addend is null ? 0 : addend[i]);
        }
    }
}
