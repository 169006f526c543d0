using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>A square matrix, with what scales its diagonal to 1 in size from both sides.</summary>
/// <param name="Rows">The matrix, not scaled.</param>
/// <param name="IsSymmetric">Whether its values are.</param>
/// <param name="Scales">|diagonal|^(−1/2), and 1 where the diagonal is zero.</param>
internal sealed record ScaledMatrix(SparseRows Rows, bool IsSymmetric, double[] Scales)
{
    public static ScaledMatrix Of(SparseRows rows, bool isSymmetric, Workers workers)
    {
        double[] scales = new double[rows.Count];
        workers.ForRanges(rows.Count, 1 << 11, (_, start, end) =>
        {
            for (int i = start; i < end; i++) scales[i] = ScaleOf(rows[i].At(i), fallback: 1);
        });
        return new ScaledMatrix(rows, isSymmetric, scales);
    }

    public static double ScaleOf(double diagonal, double fallback) =>
        diagonal != 0 ? 1 / Math.Sqrt(Math.Abs(diagonal)) : fallback;
}
