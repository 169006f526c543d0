using FastHBSpline.Numerics;
using FastHBSpline.Solvers.Direct;

namespace FastHBSpline.Solvers;

/// <summary>The true residual r = b − A x of an answer, and whether it is small enough.</summary>
/// <param name="Relative">‖r‖ / ‖b‖, in the plain norm or, if that is too large, in the better of it and the scaled one.</param>
/// <param name="IsAcceptable">Whether x may be returned as a solution.</param>
internal readonly record struct Residual(double Relative, bool IsAcceptable)
{
    /// <summary>The residual that a Krylov method updates drifts a little from the true one.</summary>
    private const double Drift = 2;

    /// <summary>No solver can do better than this times |A||x| + |b|, since x itself is rounded.</summary>
    private const double Rounding = 64 * 1.1e-16;

    /// <summary>
    /// Above this, an answer that is as good as rounding allows is still no solution: the matrix is nearly singular.
    /// </summary>
    private const double WorstRounding = 1e-5;

    /// <summary>Measures the residual, and leaves its entries in <paramref name="r"/>.</summary>
    /// <param name="matrix">A.</param>
    /// <param name="load">b, not zero.</param>
    /// <param name="x">The answer.</param>
    /// <param name="r">Room for the residual.</param>
    /// <param name="tolerance">The relative residual that was asked for.</param>
    /// <param name="workers">The threads for the product.</param>
    /// <param name="norm">The 2-norm of a vector, over all ranks if the system is distributed.</param>
    public static Residual Measure(CsrMatrix matrix, ReadOnlySpan<double> load, ReadOnlySpan<double> x, Span<double> r,
        double tolerance, Workers workers, Func<ReadOnlySpan<double>, double> norm)
    {
        matrix.Multiply(x, r, workers);
        for (int i = 0; i < r.Length; i++) r[i] = load[i] - r[i];
        double plain = norm(r) / norm(load);
        if (plain <= Drift * tolerance || !double.IsFinite(plain)) return new(plain, plain <= Drift * tolerance);

        // Rows of very different sizes make the plain norm see only the largest; scaling by the diagonal weighs them alike.
        double[] scale = Equilibration.Scale(matrix), scaled = new double[r.Length];
        double ScaledNorm(ReadOnlySpan<double> vector)
        {
            for (int i = 0; i < scaled.Length; i++) scaled[i] = scale[i] * vector[i];
            return norm(scaled);
        }

        double size = ScaledNorm(r), relative = Math.Min(plain, size / ScaledNorm(load));
        return new(relative, relative <= Drift * tolerance ||
            (relative <= WorstRounding && size <= Rounding * ScaledNorm(AbsoluteSums(matrix, load, x))));
    }

    /// <summary>The 2-norm, also of entries whose squares would overflow or underflow. NaN if one is not finite.</summary>
    public static double Norm(ReadOnlySpan<double> vector)
    {
        double largest = 0, sum = 0;
        foreach (double entry in vector) largest = Math.Max(largest, Math.Abs(entry));
        if (largest == 0) return 0;
        foreach (double entry in vector) sum += entry / largest * (entry / largest);
        return largest * Math.Sqrt(sum);
    }

    /// <summary>What to tell the user if the answer was accepted only because rounding allows no better.</summary>
    public string? Warning(string solver, double tolerance) => Relative > Math.Max(Drift * tolerance, 1e-8)
        ? Invariant(
        $"{solver}: the matrix is so ill-conditioned that rounding leaves a relative residual of about {Relative:0e0}.")
        : null;

    private static double[] AbsoluteSums(CsrMatrix matrix, ReadOnlySpan<double> load, ReadOnlySpan<double> x)
    {
        ReadOnlySpan<int> starts = matrix.RowStarts.Span, columns = matrix.Columns.Span;
        ReadOnlySpan<double> values = matrix.Values.Span;
        double[] sums = new double[load.Length];
        for (int row = 0; row < sums.Length; row++)
        {
            double sum = Math.Abs(load[row]);
            for (int k = starts[row]; k < starts[row + 1]; k++) sum += Math.Abs(values[k] * x[columns[k]]);
            sums[row] = sum;
        }

        return sums;
    }
}
