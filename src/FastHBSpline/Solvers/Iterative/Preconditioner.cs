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
        using var scratch = new Pool(workers.Count, matrix.Nonzeros);
        var kept = new Pool(workers.Count, matrix.Nonzeros);
        try
        {
            SparseRows rows = SparseRows.View(matrix, scratch);
            double[] scales = SmootherMatrix.InverseRoots(rows, workers);
            if (matrix.IsSymmetric && FastDiagonalisation.TryCreate(rows, scales, space, rowDofs, kept, workers) is { } exact) return exact;

            var sizes = BlockSizes.For(space);
            MemoryGuard.Require((12.0 * matrix.Nonzeros) + (matrix.Rows * sizes.BytesPerRow(matrix.IsSymmetric)), execution,
                "iterative: the matrix with its preconditioner", "Use fewer unknowns or a lower degree.");
            int[] rowOfDof = new int[space.Dofs];
            Array.Fill(rowOfDof, -1);
            for (int row = 0; row < rowDofs.Length; row++) rowOfDof[rowDofs[row]] = row;

            Blocks tiles = Tiles.Of(space, rowOfDof, matrix.Rows, sizes.Edge);
            Combinations? truncation = Truncation.Of(space, rowOfDof, matrix.Rows, kept, scratch, workers);
            return new Multilevel(rows, matrix.IsSymmetric, scales, tiles, truncation, sizes, kept, workers);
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
}
