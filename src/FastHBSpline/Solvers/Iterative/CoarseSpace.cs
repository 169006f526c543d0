using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// One smooth function for each block, by smoothed aggregation: the block's indicator, averaged once over each row's
/// negative couplings. The functions add up to 1, except that they fall off where the row sums are positive: towards a
/// Dirichlet side, or towards rows that another rank holds.
/// </summary>
/// <remarks>One instance serves one worker.</remarks>
internal sealed unsafe class CoarseSpace(ScaledMatrix fine, Blocks blocks, double[] unity, Pool kept, Pool scratch, int worker)
{
    /// <summary>How much of a row's value comes from its neighbours.</summary>
    private const double Damping = 0.95;

    /// <summary>Couplings below this part of the diagonal are passed over.</summary>
    private const double WeakCoupling = 0.01;

    private readonly Accumulator weights = new(blocks.Count, 1, scratch, worker);
    private readonly int* strong = scratch.Take<int>(unity.Length, worker);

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
        using Pool scratch = kept.Temporary();
        var shares = new SparseRows(unity.Length, blocks.Count, kept);
        var instances = new CoarseSpace?[workers.Count];
        workers.ForRanges(unity.Length, 1 << 9, (worker, start, end) =>
        {
            CoarseSpace space = instances[worker] ??= new CoarseSpace(fine, blocks, unity, kept, scratch, worker);
            for (int i = start; i < end; i++) shares[i] = space.SharesOf(i);
        });
        return new Combinations(shares.Transpose(kept), shares);
    }

    [MethodImpl(Simd.Kernel)]
    private SparseRow SharesOf(int i)
    {
        SparseRow row = fine.Rows[i];

        // The row's own block comes first.
        double rowSum, pull = 0, weak = -WeakCoupling * unity[i] / (fine.Scales[i] * fine.Scales[i]);
        _ = weights.At(blocks.Owner[i]);
        for (int k = 0, found = ListStrong(row, unity, weak, strong, out rowSum); k < found; k++)
        {
            int j = row.Columns[strong[k]];
            *weights.At(blocks.Owner[j]) -= row.Values[strong[k]] * unity[j];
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

        SparseRow result = SparseRow.Allocate(count, kept, worker);
        for (int k = 0; k < weights.Count; k++)
        {
            if (share[k] > smallest) result.Append(weights.Keys[k], share[k] * unity[i] * total / keptTotal);
        }

        weights.Clear();
        return result;
    }

    /// <summary>
    /// Few couplings are strong, in no pattern that a branch predictor could learn, so they are listed without a branch.
    /// </summary>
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
