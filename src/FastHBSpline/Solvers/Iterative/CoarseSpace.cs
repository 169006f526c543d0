using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// One smooth function for each block, by smoothed aggregation: the block's indicator, averaged once over each row's
/// negative couplings. The functions add up to 1, except that they fall off where the row sums are positive: towards a
/// Dirichlet side, or towards rows that another rank holds.
/// </summary>
internal static unsafe class CoarseSpace
{
    /// <summary>How much of a row's value comes from its neighbours.</summary>
    private const double Damping = 0.95;

    /// <summary>Couplings below this part of the diagonal are passed over.</summary>
    private const double WeakCoupling = 0.01;

    /// <summary>
    /// Shares below this part of a row's largest go to the others, which keeps the coarse matrix cheap. Long rows make each
    /// share dearer, and belong to wide B-splines, which smooth a step by themselves.
    /// </summary>
    private static double SmallestShare(int rowLength) => Math.Clamp(rowLength / 900.0, 0.08, 0.4);

    /// <param name="fine">The fine matrix.</param>
    /// <param name="blocks">The aggregates.</param>
    /// <param name="unity">The coefficients of the constant 1 in the fine functions.</param>
    /// <param name="kept">Where the result lives.</param>
    /// <param name="workers">The threads.</param>
    public static Combinations Build(ScaledMatrix fine, Blocks blocks, double[] unity, Pool kept, Workers workers)
    {
        (SparseRows matrix, _, double[] scales) = fine;
        using Pool scratch = kept.Temporary();
        var shares = new SparseRows(matrix.Count, blocks.Count, kept);
        var lists = new int*[workers.Count];
        var sums = new Accumulator?[workers.Count];
        workers.ForRanges(matrix.Count, 1 << 9, (worker, start, end) =>
        {
            Accumulator weights = sums[worker] ??= new Accumulator(blocks.Count, 1, scratch, worker);
            if (lists[worker] is null) lists[worker] = scratch.Take<int>(matrix.Count, worker);
            for (int i = start; i < end; i++) shares[i] = Smooth(i, matrix[i], scales[i], blocks.Owner, unity, weights, lists[worker], kept, worker);
        });
        return new Combinations(shares.Transpose(kept), shares);
    }

    [MethodImpl(Simd.Kernel)]
    private static SparseRow Smooth(int i, SparseRow row, double scale, int[] owner, double[] unity, Accumulator weights, int* strong, Pool pool, int worker)
    {
        // The row's own block comes first.
        double rowSum = 0, pull = 0, weak = -WeakCoupling * unity[i] / (scale * scale);
        _ = weights.At(owner[i]);
        for (int k = 0, found = ListStrong(row, unity, weak, strong, out rowSum); k < found; k++)
        {
            int j = row.Columns[strong[k]];
            *weights.At(owner[j]) -= row.Values[strong[k]] * unity[j];
        }

        double* share = weights.Sums;
        for (int k = 0; k < weights.Count; k++) pull += share[k];

        double factor = pull > 0 ? Damping / (pull + Math.Max(rowSum, 0)) : 0, total = 0, largest = 0, keptTotal = 0;
        for (int k = 0; k < weights.Count; k++)
        {
            share[k] = (share[k] * factor) + (k == 0 ? 1 - Damping : 0);
            total += share[k];
            if (share[k] > largest) largest = share[k];
        }

        double smallest = SmallestShare(row.Count) * largest;
        int count = 0;
        for (int k = 0; k < weights.Count; k++)
        {
            if (share[k] > smallest) (count, keptTotal) = (count + 1, keptTotal + share[k]);
        }

        SparseRow result = SparseRow.Allocate(count, pool, worker);
        for (int k = 0; k < weights.Count; k++)
        {
            if (share[k] > smallest) result.Append(weights.Keys[k], share[k] * unity[i] * total / keptTotal);
        }

        weights.Clear();
        return result;
    }

    /// <summary>Few couplings are strong, in no pattern that a branch predictor could learn, so they are listed without a branch.</summary>
    [MethodImpl(Simd.Kernel | MethodImplOptions.NoInlining)]
    private static int ListStrong(SparseRow row, double[] unity, double weak, int* strong, out double rowSum)
    {
        int* columns = row.Columns, next = strong;
        double* values = row.Values;
        double sum = 0;
        for (int k = 0, count = row.Count; k < count; k++)
        {
            double entry = values[k] * unity[columns[k]];
            sum += entry;
            *next = k;
            next += entry < weak ? 1 : 0;
        }

        rowSum = sum;
        return (int)(next - strong);
    }
}
