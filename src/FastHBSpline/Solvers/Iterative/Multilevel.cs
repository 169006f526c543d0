using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// The additive multilevel preconditioner B = T S Tᵀ + P B′ Pᵀ. The smoother S works in the truncated basis T and takes
/// everything local, the ill-conditioning of high degrees included. P spans the smooth functions, and B′ is the same
/// construction for Pᵀ A P, down to a matrix small enough to be one block. No part of it multiplies by A.
/// </summary>
internal sealed unsafe class Multilevel : Preconditioner
{
    /// <summary>A coarse matrix of at most this many rows is inverted exactly.</summary>
    private const int DirectRows = 300;

    private const int CoarseHalo = 80;

    /// <summary>Neighbouring levels both correct the waves between them, so the coarser one is damped.</summary>
    private const double CoarseWeight = 0.8;

    private readonly List<Level> levels = [];
    private readonly Combinations? truncation;
    private readonly double* truncated;

    public Multilevel(
        SparseRows matrix, bool isSymmetric, double[] scales, Blocks blocks, Combinations? truncation, BlockSizes sizes, Pool kept, Workers workers)
        : base(kept, scales)
    {
        this.truncation = truncation;
        truncated = kept.Take<double>(matrix.Count);
        BlockInverse smoother = Smoother(matrix, isSymmetric, scales, truncation, blocks, sizes.HaloOf, kept, workers);

        // The truncated functions add up to 1, and so do the functions of each coarse level.
        double[] unity = Ones(matrix.Count);
        fixed (double* ones = Ones(matrix.Count), weights = unity) truncation?.Shares.Multiply(ones, weights, null, workers);

        using var scratch = new Pool(workers.Count, 64L * matrix.Count);
        while (blocks.Count > 1 && (levels.Count == 0 || 2 * blocks.Count < matrix.Count))
        {
            Combinations coarse = CoarseSpace.Build(matrix, scales, blocks, unity, kept, scratch, workers);
            levels.Add(new Level(smoother, coarse, kept));

            var product = new SparseRows(blocks.Count, blocks.Count, scratch);
            Galerkin.Multiply(matrix, coarse, [.. Enumerable.Range(0, blocks.Count)], new double[blocks.Count], product, scratch, workers);
            matrix = product;
            scales = SmootherMatrix.InverseRoots(matrix, workers);
            blocks = matrix.Count <= DirectRows ? Blocks.FromOwners(new int[matrix.Count], 1) : Blocks.Aggregate(matrix, scales);
            smoother = Smoother(matrix, isSymmetric, scales, null, blocks, _ => CoarseHalo, kept, workers);
            unity = Ones(matrix.Count);
        }

        levels.Add(new Level(smoother, null, kept));
    }

    public override void Apply(double* r, double* z, Workers workers)
    {
        if (truncation is { } t)
        {
            t.Functions.Multiply(r, truncated, null, workers);
            levels[0].Smoother.Apply(truncated, truncated, workers);
            t.Shares.Multiply(truncated, z, null, workers);
        }
        else
        {
            levels[0].Smoother.Apply(r, z, workers);
        }

        AddCoarse(0, r, z, workers);
    }

    private static BlockInverse Smoother(
        SparseRows matrix, bool isSymmetric, double[] scales, Combinations? change, Blocks blocks, Func<int, int> haloSize, Pool kept, Workers workers)
    {
        using var scratch = new Pool(workers.Count, 256L * matrix.Count);
        var changed = new SmootherMatrix(matrix, isSymmetric, scales, change, blocks, scratch, workers);
        var result = new BlockInverse(changed, blocks, haloSize, kept, scratch, workers);
        return result;
    }

    private static double[] Ones(int count)
    {
        double[] ones = new double[count];
        Array.Fill(ones, 1);
        return ones;
    }

    /// <summary>z += P B′ Pᵀ r.</summary>
    private void AddCoarse(int depth, double* r, double* z, Workers workers)
    {
        Level level = levels[depth];
        if (level.Coarse is not { } p) return;
        p.Functions.Multiply(r, level.Residual, null, workers);
        levels[depth + 1].Smoother.Apply(level.Residual, level.Correction, workers);
        AddCoarse(depth + 1, level.Residual, level.Correction, workers);
        for (int i = 0; i < p.Functions.Count; i++) level.Correction[i] *= CoarseWeight;
        p.Shares.Multiply(level.Correction, z, z, workers);
    }

    /// <summary>A level's smoother, its coarse space, and two vectors of that space.</summary>
    private sealed class Level(BlockInverse smoother, Combinations? coarse, Pool pool)
    {
        public BlockInverse Smoother => smoother;

        public Combinations? Coarse { get; } = coarse;

        public double* Residual { get; } = pool.Take<double>(coarse?.Functions.Count ?? 0);

        public double* Correction { get; } = pool.Take<double>(coarse?.Functions.Count ?? 0);
    }
}
