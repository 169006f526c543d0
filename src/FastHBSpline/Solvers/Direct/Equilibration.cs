using System.Numerics;

namespace FastHBSpline.Solvers.Direct;

/// <summary>
/// Scales A to S A S, with a diagonal near 1. The rows of a hierarchical matrix differ by many orders of magnitude from level
/// to level, which would mislead pivoting and any test for singularity. S holds powers of two, so scaling rounds nothing.
/// </summary>
internal static class Equilibration
{
    public static double[] Scale(CsrMatrix matrix)
    {
        ReadOnlySpan<int> starts = matrix.RowStarts.Span, columns = matrix.Columns.Span;
        ReadOnlySpan<double> values = matrix.Values.Span;
        double[] scale = new double[matrix.Rows];
        for (int row = 0; row < scale.Length; row++)
        {
            int place = columns[starts[row]..starts[row + 1]].BinarySearch(row);
            double diagonal = place < 0 ? 0 : values[starts[row] + place];
            scale[row] = double.IsNormal(diagonal) ? Math.ScaleB(1, -(Math.ILogB(diagonal) >> 1)) : 1;
        }

        return scale;
    }

    /// <summary>Writes S A S, or its upper triangle, as CSR.</summary>
    public static void Copy<TIndex>(CsrMatrix matrix, double[] scale, bool upperOnly,
        Span<TIndex> starts, Span<TIndex> columns, Span<double> values) where TIndex : struct, IBinaryInteger<TIndex>
    {
        ReadOnlySpan<int> fromStarts = matrix.RowStarts.Span, fromColumns = matrix.Columns.Span;
        ReadOnlySpan<double> fromValues = matrix.Values.Span;
        int count = 0;
        starts[0] = TIndex.Zero;
        for (int row = 0; row < scale.Length; row++)
        {
            for (int k = fromStarts[row]; k < fromStarts[row + 1]; k++)
            {
                int column = fromColumns[k];
                if (upperOnly && column < row) continue;
                columns[count] = TIndex.CreateTruncating(column);
                values[count++] = scale[row] * fromValues[k] * scale[column];
            }

            starts[row + 1] = TIndex.CreateTruncating(count);
        }
    }
}
