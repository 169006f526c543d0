using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastHBSpline.Numerics;

namespace FastHBSpline;

/// <summary>
/// A square sparse matrix in compressed rows: zero-based, both triangles, columns ascending in each row.
/// The arrays are exposed without a copy, and do not move.
/// </summary>
public sealed class CsrMatrix
{
    private readonly ReadOnlyMemory<int> rowStarts;
    private readonly ReadOnlyMemory<int> columns;
    private readonly ReadOnlyMemory<double> values;
    private bool retired;

    internal CsrMatrix(ReadOnlyMemory<int> rowStarts, ReadOnlyMemory<int> columns, ReadOnlyMemory<double> values,
        bool isSymmetric)
    {
        this.rowStarts = rowStarts;
        this.columns = columns;
        this.values = values;
        IsSymmetric = isSymmetric;
    }

    /// <summary>The number of rows, and of columns.</summary>
    public int Rows => rowStarts.Length - 1;

    /// <summary>The number of stored entries.</summary>
    public int Nonzeros => values.Length;

    /// <summary>Whether the values are symmetric, up to rounding. The pattern always is.</summary>
    public bool IsSymmetric { get; }

    /// <summary>Row i holds the entries from <c>RowStarts[i]</c> up to <c>RowStarts[i + 1]</c>.</summary>
    public ReadOnlyMemory<int> RowStarts => Live(rowStarts);

    /// <summary>The column of each entry.</summary>
    public ReadOnlyMemory<int> Columns => Live(columns);

    /// <summary>The value of each entry.</summary>
    public ReadOnlyMemory<double> Values => Live(values);

    /// <summary>Computes y = A x in parallel. The result is the same for every thread count.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> y, Execution? execution = null) =>
        Multiply(x, y, new Workers(execution ?? Execution.Default, default));

    internal unsafe void Multiply(ReadOnlySpan<double> x, Span<double> y, Workers workers)
    {
        if (x.Length != Rows || y.Length != Rows)
            throw new ArgumentException(
                Invariant($"The matrix has {Rows} rows, but the vectors have {x.Length} and {y.Length} entries."));
        if (x.Overlaps(y)) throw new ArgumentException("The two vectors must not overlap.");

        const long EntriesPerTask = 1 << 17;
        int grain = (int)Math.Clamp(EntriesPerTask * Rows / Math.Max(Nonzeros, 1), 1, int.MaxValue);
        fixed (double* source = x, target = y)
        {
            double* input = source, output = target;
            workers.ForRanges(Rows, grain, (_, start, end) => MultiplyRows(start, end, input, output));
        }
    }

    /// <summary>Makes every later use an error, because the arrays have been given back.</summary>
    internal void Retire() => retired = true;

    [MethodImpl(Simd.Kernel)]
    private unsafe void MultiplyRows(int start, int end, double* x, double* y)
    {
        fixed (int* starts = RowStarts.Span, column = Columns.Span)
        fixed (double* value = Values.Span)
        {
            for (int row = start; row < end; row++)
            {
                Vector128<double> even = default, odd = default;
                nint k = starts[row], stop = starts[row + 1];
                for (; k + 4 <= stop; k += 4)
                {
                    even += Vector128.Load(value + k) * Vector128.Create(x[column[k]], x[column[k + 1]]);
                    odd += Vector128.Load(value + k + 2) * Vector128.Create(x[column[k + 2]], x[column[k + 3]]);
                }

                double sum = Vector128.Sum(even + odd);
                for (; k < stop; k++) sum += value[k] * x[column[k]];
                y[row] = sum;
            }
        }
    }

    private ReadOnlyMemory<T> Live<T>(ReadOnlyMemory<T> array)
    {
        ObjectDisposedException.ThrowIf(retired, this);
        return array;
    }
}
