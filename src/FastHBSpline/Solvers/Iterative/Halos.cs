using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// Chooses the halo of a block: the rows of earlier blocks that are coupled to it most strongly, by the sum of the
/// squares of the scaled entries. That follows level boundaries, patch interfaces and the coefficients with no geometry.
/// </summary>
internal sealed unsafe class Halos
{
    private readonly SmootherMatrix matrix;
    private readonly Blocks blocks;

    /// <summary>
    /// For each block, how strongly its unchanged rows are coupled to earlier changed ones, which their rows do not tell.
    /// </summary>
    private readonly SparseRows changedNeighbours;

    public Halos(SmootherMatrix matrix, Blocks blocks, Pool pool, Workers workers)
    {
        this.matrix = matrix;
        this.blocks = blocks;
        var laterBlocks = new SparseRows(matrix.Rows.Count, blocks.Count, pool);
        var sums = new Accumulator?[workers.Count];
        workers.ForRanges(laterBlocks.Count, 1 << 9, (worker, start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                if (matrix.Changed[i])
                    laterBlocks[i] =
                        LaterBlocks(i, sums[worker] ??= new Accumulator(blocks.Count, 1, pool, worker), pool, worker);
            }
        });
        changedNeighbours = laterBlocks.Transpose(pool);
    }

    /// <summary>Whether a block or its halo may hold a changed row.</summary>
    public bool IsNearChange(int block)
    {
        foreach (int row in blocks[block])
        {
            if (matrix.Changed[row]) return true;
        }

        return changedNeighbours[block].Count > 0;
    }

    /// <summary>Fills <paramref name="halo"/> as far as there are neighbours, and returns how far.</summary>
    [MethodImpl(Simd.Kernel)]
    public int Choose(int block, Span<int> halo, Accumulator strengths, int* list)
    {
        double[] scales = matrix.Scales;
        bool[] changed = matrix.Changed;

        // The column's scale is applied once, at the end. Stale columns are known from changedNeighbours instead.
        ReadOnlySpan<int> own = blocks[block];
        for (int a = 0; a < own.Length; a++)
        {
            if (a + 1 < own.Length) matrix.Rows[own[a + 1]].Prefetch();
            SparseRow row = matrix.Rows[own[a]];
            double scale = scales[own[a]];
            bool isWhole = changed[own[a]];
            for (int n = 0, found = ListEarlier(row, blocks.Owner, block, list); n < found; n++)
            {
                int j = row.Columns[list[n]];
                double entry = row.Values[list[n]] * scale;
                if (isWhole || !changed[j]) *strengths.At(j) += entry * entry;
            }
        }

        SparseRow known = changedNeighbours[block];
        for (int k = 0; k < known.Count; k++) *strengths.At(known.Columns[k]) += known.Values[k];

        // Positive floats sort like their bits, so one integer sort ranks the rows, and breaks ties by number.
        var ranks = new Span<long>(strengths.Sums, strengths.Count);
        for (int k = 0; k < ranks.Length; k++)
        {
            int j = strengths.Keys[k];
            ranks[k] = ((long)BitConverter.SingleToInt32Bits((float)(strengths.Sums[k] * scales[j] * scales[j])) << 32) | (uint)j;
        }

        ranks.Sort();
        int count = Math.Min(halo.Length, ranks.Length);
        for (int k = 0; k < count; k++) halo[k] = (int)ranks[ranks.Length - count + k];
        strengths.Clear();
        return count;
    }

    /// <summary>The positions of a row's entries in earlier blocks, found without a branch.</summary>
    [MethodImpl(Simd.Kernel | MethodImplOptions.NoInlining)]
    private static int ListEarlier(SparseRow row, int[] owner, int block, int* list)
    {
        int* columns = row.Columns, next = list;
        for (int k = 0, count = row.Count; k < count; k++)
        {
            *next = k;
            next += owner[columns[k]] < block ? 1 : 0;
        }

        return (int)(next - list);
    }

    [MethodImpl(Simd.Kernel)]
    private SparseRow LaterBlocks(int i, Accumulator sums, Pool pool, int worker)
    {
        SparseRow row = matrix.Rows[i];
        (int[] owner, bool[] changed, double[] scales) = (blocks.Owner, matrix.Changed, matrix.Scales);
        for (int k = 0; k < row.Count; k++)
        {
            int j = row.Columns[k];
            double entry = row.Values[k] * scales[j];
            if (!changed[j] && owner[j] > owner[i]) *sums.At(owner[j]) += entry * entry;
        }

        SparseRow result = SparseRow.Allocate(sums.Count, pool, worker);
        for (int k = 0; k < sums.Count; k++) result.Append(sums.Keys[k], sums.Sums[k]);
        sums.Clear();
        return result;
    }
}
