using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// The smoother: a factorised sparse approximate inverse A⁻¹ ≈ Hᵀ G, by blocks (Kolotilina and Yeremin).
/// A block's rows of G are its functions, made orthonormal in energy to each other and to its halo. They are the last
/// rows of the inverse Cholesky factor of the dense matrix on halo and block. For a symmetric A, H is G, and the product
/// is positive definite whatever the halos are. Blocks are independent, both to build and to apply.
/// </summary>
internal sealed unsafe class BlockInverse
{
    /// <summary>Rows of G are stored and applied in groups of this many, which share one length.</summary>
    private const int Group = 4;

    private const int EntriesPerTask = 1 << 16, BlocksPerBuild = 4;

    private readonly Block* blocks;
    private readonly int blockCount, blocksPerTask;
    private readonly double[] scales;

    // Each block writes its part of the result to a place of its own. Row i then adds up
    // parts[sources[k]] for k from sourceStarts[i], in an order that no thread count changes.
    private readonly double* parts;
    private readonly int* sources, sourceStarts;
    private readonly int longest;

    /// <param name="original">The matrix.</param>
    /// <param name="change">The basis in which to invert it, or null for its own.</param>
    /// <param name="partition">The blocks. Halos come from earlier ones.</param>
    /// <param name="haloSize">The size of a halo, given that of its block.</param>
    /// <param name="kept">Where the result lives.</param>
    /// <param name="workers">The threads.</param>
    public BlockInverse(
        ScaledMatrix original, Combinations? change, Blocks partition, Func<int, int> haloSize, Pool kept, Workers workers)
    {
        using Pool scratch = kept.Temporary(), changedRows = kept.Temporary();
        var matrix = new SmootherMatrix(original, change, partition, scratch, changedRows, workers);
        var halos = new Halos(matrix, partition, scratch, workers);
        var builders = new Builder?[workers.Count];
        (scales, blockCount) = (matrix.Scales, partition.Count);
        blocks = kept.Take<Block>(blockCount);

        // The blocks that need the changed rows come first, so that the others can have their memory.
        Build(nearChange: true);
        changedRows.Dispose();
        Build(nearChange: false);

        int total = 0;
        long entries = 1;
        for (int b = 0; b < blockCount; b++)
        {
            blocks[b].FirstPart = total;
            total = checked(total + Simd.Pad(blocks[b].Order));
            longest = Math.Max(longest, Simd.Pad(blocks[b].Order));
            entries += (long)blocks[b].Order * blocks[b].Own;
        }

        blocksPerTask = (int)Math.Clamp((long)EntriesPerTask * blockCount / entries, 1, int.MaxValue);
        parts = kept.Take<double>(total);
        sources = kept.Take<int>(total);
        sourceStarts = kept.Zeros<int>(scales.Length + 1);
        FindSources();

        void Build(bool nearChange) => workers.ForRanges(blockCount, BlocksPerBuild, (worker, start, end) =>
        {
            Builder builder = builders[worker] ??= new Builder(matrix, halos, kept, scratch, worker);
            for (int b = start; b < end; b++)
            {
                if (halos.IsNearChange(b) == nearChange)
                    blocks[b] = builder.Build(b, partition[b], haloSize(partition[b].Length));
            }
        });
    }

    /// <summary>z = Hᵀ G r. The two may be the same vector.</summary>
    public void Apply(double* r, double* z, Workers workers)
    {
        workers.ForRanges(blockCount, blocksPerTask, (_, start, end) =>
        {
            if (Simd.Use512) ApplyBlocks<Lanes512>(start, end, r);
            else ApplyBlocks<LanesNative>(start, end, r);
        });
        workers.ForRanges(scales.Length, 1 << 13, (_, start, end) => AddParts(start, end, z));
    }

    /// <summary>The stored length of a group of rows: G is triangular, so the group ends with its last row's diagonal.</summary>
    private static int Length(int order, int own, int firstRow) => Simd.Pad(Math.Min(order - own + firstRow + Group, order));

    [MethodImpl(Simd.Kernel)]
    private void FindSources()
    {
        for (Block* block = blocks; block < blocks + blockCount; block++)
        {
            for (int a = 0; a < block->Order; a++) sourceStarts[block->Members[a]]++;
        }

        for (int i = 0; i < scales.Length; i++) sourceStarts[i + 1] += sourceStarts[i];
        for (Block* block = blocks; block < blocks + blockCount; block++)
        {
            for (int a = 0; a < block->Order; a++) sources[--sourceStarts[block->Members[a]]] = block->FirstPart + a;
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void ApplyBlocks<TV>(int start, int end, double* r) where TV : struct, ILanes<TV>
    {
        double* local = stackalloc double[longest];
        for (Block* block = blocks + start; block < blocks + end; block++)
        {
            int order = block->Order;
            double* part = parts + block->FirstPart;
            for (int a = 0; a < order; a++) local[a] = r[block->Members[a]] * scales[block->Members[a]];
            for (int a = order; a < Simd.Pad(order); a++) local[a] = 0;
            for (int a = 0; a < Simd.Pad(order); a += TV.Count) default(TV).Store(part + a);

            float* g = block->G, h = block->H;
            for (int row = 0; row < block->Own; row += Group)
            {
                // A group is stored as 8 columns of each of its rows in turn, so that it is read in one stream.
                int length = Length(order, block->Own, row);
                TV t0 = default, t1 = default, t2 = default, t3 = default;
                for (int a = 0; a < length; a += Simd.MaxLanes, g += Group * Simd.MaxLanes)
                {
                    for (int lane = 0; lane < Simd.MaxLanes; lane += TV.Count)
                    {
                        TV x = TV.Load(local + a + lane);
                        t0 = TV.MultiplyAdd(Vectors.Widen<TV>(g + lane), x, t0);
                        t1 = TV.MultiplyAdd(Vectors.Widen<TV>(g + lane + Simd.MaxLanes), x, t1);
                        t2 = TV.MultiplyAdd(Vectors.Widen<TV>(g + lane + (2 * Simd.MaxLanes)), x, t2);
                        t3 = TV.MultiplyAdd(Vectors.Widen<TV>(g + lane + (3 * Simd.MaxLanes)), x, t3);
                    }
                }

                (t0, t1, t2, t3) =
                    (TV.Broadcast(t0.Sum()), TV.Broadcast(t1.Sum()), TV.Broadcast(t2.Sum()), TV.Broadcast(t3.Sum()));
                for (int a = 0; a < length; a += Simd.MaxLanes, h += Group * Simd.MaxLanes)
                {
                    for (int lane = 0; lane < Simd.MaxLanes; lane += TV.Count)
                    {
                        TV sum = TV.MultiplyAdd(Vectors.Widen<TV>(h + lane), t0, TV.Load(part + a + lane));
                        sum = TV.MultiplyAdd(Vectors.Widen<TV>(h + lane + Simd.MaxLanes), t1, sum);
                        sum = TV.MultiplyAdd(Vectors.Widen<TV>(h + lane + (2 * Simd.MaxLanes)), t2, sum);
                        TV.MultiplyAdd(Vectors.Widen<TV>(h + lane + (3 * Simd.MaxLanes)), t3, sum).Store(part + a + lane);
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void AddParts(int start, int end, double* z)
    {
        for (int i = start; i < end; i++)
        {
            double sum = 0;
            for (int k = sourceStarts[i]; k < sourceStarts[i + 1]; k++) sum += parts[sources[k]];
            z[i] = sum * scales[i];
        }
    }

    /// <summary>
    /// <c>Members</c> lists the halo and then the block's <c>Own</c> rows, <c>Order</c> in all. G and H belong to the scaled
    /// matrix. Rounding them to single precision gives another operator of the same form, which is applied in double precision.
    /// </summary>
    private struct Block
    {
        public int* Members;
        public float* G, H;
        public int Order, Own, FirstPart;
    }

    /// <summary>One worker's buffers for building blocks.</summary>
    private sealed class Builder(SmootherMatrix matrix, Halos halos, Pool kept, Pool scratch, int worker)
    {
        private readonly Accumulator strengths = new(matrix.Rows.Count, 1, scratch, worker);
        private readonly int* places = scratch.Zeros<int>(matrix.Rows.Count, worker),
            list = scratch.Take<int>(matrix.Rows.Count, worker);
        private Buffer upperBuffer, lowerBuffer, inverseBuffer;

        [MethodImpl(Simd.Kernel)]
        public Block Build(int index, ReadOnlySpan<int> own, int haloSize)
        {
            int* members = kept.Take<int>(haloSize + own.Length, worker);
            int halo = halos.Choose(index, new Span<int>(members, haloSize), strengths, list), order = halo + own.Length;
            own.CopyTo(new Span<int>(members + halo, own.Length));

            // Zero rows fill the last panel: their pivots fail, so they stand alone. Gather needs room before and after.
            int padded = (order + DenseFactor.Panel - 1) / DenseFactor.Panel * DenseFactor.Panel,
                stride = DenseFactor.Stride(padded);
            double* upper = Zeros(ref upperBuffer, ((padded + 1) * stride) + Simd.MaxLanes) + Simd.MaxLanes, lower = upper;
            matrix.Gather(new ReadOnlySpan<int>(members, order), places, upper, stride);
            if (!matrix.IsSymmetric)
            {
                lower = Zeros(ref lowerBuffer, padded * stride);
                for (int a = 0; a < order; a++)
                {
                    for (int b = a; b < order; b++) lower[(a * stride) + b] = upper[(b * stride) + a];
                }
            }

            if (Simd.Use512) DenseFactor.Factor<Lanes512>(upper, lower, padded, stride);
            else DenseFactor.Factor<LanesNative>(upper, lower, padded, stride);

            // M⁻¹ = U⁻¹ L⁻ᵀ, so the rows of G are columns of L⁻¹, and those of H columns of U⁻¹.
            var block = new Block { Members = members, Order = order, Own = own.Length };
            block.G = LastColumns(lower, padded, stride, order, own.Length);
            block.H = lower == upper ? block.G : LastColumns(upper, padded, stride, order, own.Length);
            return block;
        }

        /// <summary>The last <paramref name="own"/> columns of the inverse of a factor, packed as rows.</summary>
        [MethodImpl(Simd.Kernel)]
        private float* LastColumns(double* factor, int padded, int stride, int order, int own)
        {
            int width = DenseFactor.Stride(own), size = 0;
            double* inverse = Zeros(ref inverseBuffer, (padded + Simd.MaxLanes) * width);
            for (int i = 0; i < own; i++) inverse[((order - own + i) * width) + i] = 1;
            if (Simd.Use512) DenseFactor.SolveUpper<Lanes512>(factor, padded, stride, inverse, own, width);
            else DenseFactor.SolveUpper<LanesNative>(factor, padded, stride, inverse, own, width);

            for (int row = 0; row < own; row += Group) size += Group * Length(order, own, row);
            float* packed = kept.Take<float>(size, worker), next = packed;
            for (int row = 0; row < own; row += Group)
            {
                for (int a = 0, length = Length(order, own, row); a < length; a += Simd.MaxLanes, next += Group * Simd.MaxLanes)
                {
                    for (int lane = 0; lane < Simd.MaxLanes; lane++)
                    {
                        double* source = inverse + ((a + lane) * width) + row;
                        for (int i = 0; i < Group; i++) next[(i * Simd.MaxLanes) + lane] = (float)source[i];
                    }
                }
            }

            return packed;
        }

        private double* Zeros(ref Buffer buffer, int count)
        {
            if (count > buffer.Capacity)
                buffer = new Buffer { Start = scratch.Take<double>(2L * count, worker), Capacity = 2L * count };
            new Span<double>(buffer.Start, count).Clear();
            return buffer.Start;
        }

        private struct Buffer
        {
            public double* Start;
            public long Capacity;
        }
    }
}
