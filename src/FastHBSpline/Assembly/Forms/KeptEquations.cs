using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;

namespace FastHBSpline.Assembly;

/// <summary>
/// What the assembly sweep keeps for the estimator: the equation at the Gauss points of as many blocks as a budget allows.
/// Constants take no room, so on a box with constant coefficients it is f alone.
/// </summary>
internal sealed unsafe class KeptEquations : IDisposable
{
    private readonly Dictionary<Block, KeptBlock> blocks = [];
    private readonly BufferPool<double> pool;
    private readonly double[] buffer;

    public KeptEquations(QuadraturePlan plan, List<Block> candidates, EquationSampler[] samplers, long budget,
        BufferPool<double> pool)
    {
        int[] channels = [.. samplers.Select((sampler, patch) => sampler.VaryingChannels(plan.Maps[patch]))];
        List<(Block Block, int Planes, long Offset, long Size)> chosen = [];
        long used = 0, room = Math.Min(budget / sizeof(double), MatrixPattern.MaxNonzeros);
        foreach (Block block in candidates)
        {
            int planes = Points(block, 2);
            long size = (long)planes * Simd.Pad(Points(block, 0) * Points(block, 1)) * channels[block.Patch];
            if (block.Side != 0 || room == 0 || used + size > room) continue;
            chosen.Add((block, planes, used, size));
            used += size;
        }

        (this.pool, buffer) = (pool, pool.Rent((int)used));
        foreach ((Block block, int planes, long offset, long size) in chosen)
            blocks[block] = new KeptBlock(planes, BufferPool<double>.Aligned(buffer) + offset, size);

        int Points(Block block, int direction) => block.Cells[direction].Count * plan.Rule(block, direction).Count;
    }

    public KeptBlock? Find(Block block) => blocks.GetValueOrDefault(block);

    public void Dispose() => pool.Return(buffer);
}

/// <summary>The equation on each plane of one block.</summary>
internal sealed unsafe class KeptBlock(int planes, double* memory, long size)
{
    private long used;

    public PlaneEquation[] Planes { get; } = new PlaneEquation[planes];

    public void Keep(BlockSweep sweep, PlaneEquation equation)
    {
        foreach (ref Channel channel in equation)
        {
            if (channel.IsZero) channel = 0;
            if (channel.IsConstant) continue;
            double* copy = memory + used;
            ArgumentOutOfRangeException.ThrowIfGreaterThan(used += Simd.Pad(sweep.Algebra.Count), size);

            // The scale stays apart, so that kept and recomputed values round alike.
            sweep.Algebra.Store(copy, new Channel(channel.Data));
            channel = new Channel(copy, channel.Scale);
        }

        Planes[sweep.Plane] = equation;
    }
}
