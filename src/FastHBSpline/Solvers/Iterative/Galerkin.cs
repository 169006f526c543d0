using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>New functions as combinations of old ones: the matrix X, by columns and by rows.</summary>
/// <param name="Functions">Xᵀ: row m has the coefficients of new function m.</param>
/// <param name="Shares">X: row k has the share of old function k in each new one.</param>
internal readonly record struct Combinations(SparseRows Functions, SparseRows Shares);

/// <summary>
/// Rows of Xᵀ A X. Neighbouring new functions combine nearly the same rows of A, so <see cref="Width"/> of them are
/// computed together, one in each SIMD lane.
/// </summary>
internal sealed unsafe class Galerkin
{
    public const int Width = 16;

    private readonly Accumulator first, second;

    private Galerkin(int keyCount, Pool scratch, int worker)
    {
        first = new Accumulator(keyCount, Width, scratch, worker);
        second = new Accumulator(keyCount, Width, scratch, worker);
    }

    /// <summary>Writes the given rows of the product into <paramref name="result"/>, and leaves its other rows alone.</summary>
    /// <param name="matrix">A.</param>
    /// <param name="x">X.</param>
    /// <param name="rows">The rows to compute, neighbours next to each other.</param>
    /// <param name="noise">Entry (m, n) is dropped unless it exceeds noise[m] · noise[n].</param>
    /// <param name="result">The product.</param>
    /// <param name="pool">Where the new rows live.</param>
    /// <param name="workers">The threads.</param>
    public static void Multiply(SparseRows matrix, Combinations x, int[] rows, double[] noise, SparseRows result, Pool pool, Workers workers)
    {
        var products = new Galerkin?[workers.Count];
        workers.ForRanges(rows.Length, Width, (worker, start, end) =>
        {
            Galerkin product = products[worker] ??= new Galerkin(matrix.Count, pool, worker);
            product.Accumulate(matrix, x, rows.AsSpan(start..end));
            for (int k = start; k < end; k++) result[rows[k]] = product.Extract(k - start, noise[rows[k]], noise, pool, worker);
            product.first.Clear();
        });
    }

    /// <summary>Leaves the rows in <see cref="first"/>.</summary>
    [MethodImpl(Simd.Kernel)]
    private void Accumulate(SparseRows matrix, Combinations x, ReadOnlySpan<int> rows)
    {
        for (int lane = 0; lane < rows.Length; lane++)
        {
            SparseRow function = x.Functions[rows[lane]];
            for (int k = 0; k < function.Count; k++) first.At(function.Columns[k])[lane] = function.Values[k];
        }

        MultiplyInto(first, matrix, second);
        MultiplyInto(second, x.Shares, first);
    }

    [MethodImpl(Simd.Kernel)]
    private static void MultiplyInto(Accumulator source, SparseRows matrix, Accumulator target)
    {
        for (int k = 0; k < source.Count; k++)
        {
            if (Simd.Use512) target.AddOuter<Lanes512>(matrix[source.Keys[k]], source.Sums + (k * Width));
            else target.AddOuter<LanesNative>(matrix[source.Keys[k]], source.Sums + (k * Width));
        }

        source.Clear();
    }

    [MethodImpl(Simd.Kernel)]
    private SparseRow Extract(int lane, double rowNoise, double[] noise, Pool pool, int worker)
    {
        int* keys = first.Keys;
        double* sums = first.Sums + lane;
        int count = 0;
        for (int k = 0; k < first.Count; k++) count += Math.Abs(sums[k * Width]) > rowNoise * noise[keys[k]] ? 1 : 0;

        // Without a branch: every entry is written, and the next one overwrites it unless it counts.
        SparseRow row = SparseRow.Allocate(count, pool, worker);
        for (int k = 0, kept = 0; kept < count; k++)
        {
            row.Columns[kept] = keys[k];
            row.Values[kept] = sums[k * Width];
            kept += Math.Abs(sums[k * Width]) > rowNoise * noise[keys[k]] ? 1 : 0;
        }

        return row with { Count = count };
    }
}
