using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// The preconditioner B = T S Tᵀ + ω Q. The smoother S works in the truncated basis T and takes everything local, the
/// ill-conditioning of high degrees included. The coarse correction Q takes the smooth functions. The two are added, so B
/// never multiplies by A.
/// </summary>
internal sealed unsafe class Multilevel : Preconditioner
{
    /// <summary>ω. Both parts correct the waves between them, so the coarse one is damped.</summary>
    private const double CoarseWeight = 0.7;

    private readonly Combinations? truncation;
    private readonly BlockInverse smoother;
    private readonly CoarseCorrection coarse;
    private readonly double* truncated;

    public Multilevel(ScaledMatrix matrix, Space space, ReadOnlySpan<int> rowDofs, Pool kept, Workers workers)
        : base(kept, matrix.Scales)
    {
        int[] rowOfDof = new int[space.Dofs];
        Array.Fill(rowOfDof, -1);
        for (int row = 0; row < rowDofs.Length; row++) rowOfDof[rowDofs[row]] = row;

        var sizes = BlockSizes.For(space);
        Blocks tiles = Tiles.Of(space, rowOfDof, rowDofs.Length, sizes.Edge);
        truncation = Truncation.Of(space, rowOfDof, rowDofs.Length, kept, workers);
        truncated = kept.Take<double>(rowDofs.Length);
        smoother = new BlockInverse(matrix, truncation, tiles, sizes.HaloOf, kept, workers);

        // The truncated functions add up to 1.
        double[] unity = Vectors.Ones(rowDofs.Length);
        fixed (double* ones = Vectors.Ones(unity.Length), weights = unity) truncation?.Shares.Multiply(ones, weights, workers);
        coarse = new CoarseCorrection(matrix, tiles, unity, kept, workers);
    }

    public override void Apply(double* r, double* z, Workers workers)
    {
        if (truncation is { } t)
        {
            t.Functions.Multiply(r, truncated, workers);
            smoother.Apply(truncated, truncated, workers);
            t.Shares.Multiply(truncated, z, workers);
        }
        else
        {
            smoother.Apply(r, z, workers);
        }

        coarse.Add(CoarseWeight, r, z, workers);
    }
}
