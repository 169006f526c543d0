using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solutions;

/// <summary>
/// Numbers on the B-splines of each level of each patch. They let all work on a level's cells use that level's tensor basis
/// alone: <see cref="Expand"/> writes a function of the space that way, and <see cref="Collect()"/> is its transpose.
/// </summary>
internal sealed class LevelVectors
{
    private readonly Space space;
    private readonly SetVector[][] vectors;
    private readonly LevelTransfer transfer;

    /// <param name="space">The space whose levels these are.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="sets">
    /// The B-splines by level and patch, if not each layer's reach: supersets that hold their members' parents.
    /// </param>
    public LevelVectors(Space space, Workers workers, IndexSet[][]? sets = null)
    {
        this.space = space;
        vectors = space.Map((level, patch, layer) => new SetVector(sets?[level][patch] ?? layer.Reach));
        transfer = new LevelTransfer(workers);
    }

    public SetVector this[int level, int patch] => vectors[level][patch];

    /// <summary>The weights a_β, with which the basis sums to one.</summary>
    public static double[] Weights(Space space, Workers workers)
    {
        double[] weights = new double[space.Dofs];
        if (space.Options.Basis == Basis.Truncated)
        {
            Array.Fill(weights, 1);
            return weights;
        }

        var levels = new LevelVectors(space, workers);
        foreach (SetVector vector in levels.vectors[0]) Array.Fill(vector.Values, 1);
        levels.HandDown(null, [], weights);
        return weights;
    }

    /// <summary>The coefficients in a finer space of a function of a coarser one.</summary>
    public static double[] Transfer(Space coarse, ReadOnlySpan<double> coefficients, Space fine, Workers workers)
    {
        double[] result = new double[fine.Dofs];
        var levels = new LevelVectors(fine, workers);
        if (fine.Options.Basis != Basis.Truncated)
        {
            levels.HandDown(coarse, coefficients, result);
            return result;
        }

        // A truncated function has the coefficient of its B-spline on the active cells of its level.
        levels.Expand(coarse, coefficients);
        for (int level = 0; level < fine.Levels; level++)
            for (int patch = 0; patch < fine.Layers[level].Length; patch++)
                levels[level, patch].CopyTo(fine.Numbering[level, patch], result, sumShared: false);
        return result;
    }

    /// <summary>
    /// Fills the zero vectors so that, on each cell of level l outside Ω_{l+1}, a function equals the combination of level l.
    /// </summary>
    /// <param name="source">The function's space: this one, or a coarser one.</param>
    /// <param name="coefficients">The function.</param>
    public LevelVectors Expand(Space source, ReadOnlySpan<double> coefficients)
    {
        for (int level = 0; level < space.Levels; level++)
        {
            for (int patch = 0; patch < vectors[level].Length; patch++)
            {
                if (level > 0) Prolong(level, patch);
                if (level >= source.Levels) continue;
                this[level, patch].Clear(source.Truncated(level, patch));
                this[level, patch].AddFrom(source.Numbering[level, patch], coefficients);
            }
        }

        return this;
    }

    /// <summary>
    /// Turns integrals over each level's cells, against its B-splines, into integrals against the basis. It spends the vectors.
    /// </summary>
    public double[] Collect() => Collect(space.Numbering, new double[space.Dofs]);

    /// <summary>The same for some of the basis, into an array of zeros.</summary>
    public double[] Collect(Numbering functions, double[] integrals)
    {
        for (int level = space.Levels - 1; level >= 0; level--)
        {
            for (int patch = 0; patch < vectors[level].Length; patch++)
            {
                Layer layer = space.Layers[level][patch];
                this[level, patch].CopyTo(functions[level, patch], integrals, sumShared: true);
                this[level, patch].Clear(space.Truncated(level, patch));
                if (level > 0)
                    transfer.Restrict(
                        layer.Grid, this[level, patch], space.Layers[level - 1][patch].Grid, this[level - 1, patch]);
            }
        }

        return integrals;
    }

    // Each active function keeps what it holds, and each removed one hands it to its children.
    private void HandDown(Space? source, ReadOnlySpan<double> coefficients, Span<double> result)
    {
        for (int level = 0; level < space.Levels; level++)
        {
            for (int patch = 0; patch < vectors[level].Length; patch++)
            {
                if (level > 0) Prolong(level, patch);
                if (level < source?.Levels) this[level, patch].AddFrom(source.Numbering[level, patch], coefficients);
                this[level, patch].CopyTo(space.Numbering[level, patch], result, sumShared: false);
                this[level, patch].Clear(space.Layers[level][patch].ActiveFunctions);
            }
        }
    }

    private void Prolong(int level, int patch) =>
        transfer.Prolong(
            space.Layers[level - 1][patch].Grid, this[level - 1, patch], space.Layers[level][patch].Grid, this[level, patch]);
}
