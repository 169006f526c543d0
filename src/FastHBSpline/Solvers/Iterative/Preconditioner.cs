using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// A fixed linear approximation of A⁻¹, symmetric and positive definite if A is symmetric. One thread uses it at a time.
/// </summary>
internal abstract unsafe class Preconditioner(Pool pool, double[] scales) : IDisposable
{
    /// <summary>|diagonal of A|^(−1/2).</summary>
    public double[] Scales => scales;

    /// <param name="matrix">The matrix of any subset of a space's functions.</param>
    /// <param name="space">The space.</param>
    /// <param name="rowDofs">The function of each row.</param>
    /// <param name="execution">The threads and the memory limit.</param>
    /// <param name="cancellation">Stops the set-up.</param>
    public static Preconditioner Create(
        CsrMatrix matrix, Space space, ReadOnlySpan<int> rowDofs, Execution execution, CancellationToken cancellation)
    {
        var workers = new Workers(execution, cancellation);
        var kept = new Pool(workers.Count, isLarge: matrix.Nonzeros > 100_000);
        try
        {
            Preconditioner result = Choose(matrix, space, rowDofs, execution, kept, workers);
            kept.Trim();
            return result;
        }
        catch
        {
            kept.Dispose();
            throw;
        }
    }

    /// <summary>z ≈ A⁻¹ r, for two vectors of the matrix's size that do not overlap.</summary>
    public abstract void Apply(double* r, double* z, Workers workers);

    public void Dispose() => pool.Dispose();

    private static Preconditioner Choose(
        CsrMatrix matrix, Space space, ReadOnlySpan<int> rowDofs, Execution execution, Pool kept, Workers workers)
    {
        using Pool scratch = kept.Temporary();
        var scaled = ScaledMatrix.Of(SparseRows.View(matrix, scratch), matrix.IsSymmetric, workers);
        if (FastDiagonalisation.TryCreate(scaled, space, rowDofs, kept, workers) is { } exact) return exact;

        double bytes = (12.0 * matrix.Nonzeros) + (matrix.Rows * BlockSizes.For(space).BytesPerRow(matrix.IsSymmetric));
        MemoryGuard.Require(bytes, execution, "iterative: the matrix with its preconditioner",
            "Use fewer unknowns or a lower degree.");
        return new Multilevel(scaled, space, rowDofs, kept, workers);
    }
}
