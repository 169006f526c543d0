using System.Numerics;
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
    public const int Width = 8;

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
    public static void Multiply(
        SparseRows matrix, Combinations x, int[] rows, double[] noise, SparseRows result, Pool pool, Workers workers)
    {
        using Pool scratch = pool.Temporary();
        var products = new Galerkin?[workers.Count];
        workers.ForRanges(rows.Length, Width, (worker, start, end) =>
        {
            Galerkin product = products[worker] ??= new Galerkin(matrix.Count, scratch, worker);
            product.Accumulate(matrix, x, rows.AsSpan(start..end));
            product.Extract(rows.AsSpan(start..end), noise, result, pool, worker);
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

    private static void MultiplyInto(Accumulator source, SparseRows matrix, Accumulator target)
    {
        if (Simd.Use512) target.AddProduct<Lanes512>(matrix, source);
        else target.AddProduct<LanesNative>(matrix, source);
    }

    [MethodImpl(Simd.Kernel)]
    private void Extract(ReadOnlySpan<int> rows, double[] noise, SparseRows result, Pool pool, int worker)
    {
        double* floors = stackalloc double[Width];
        long* counts = stackalloc long[Width];
        for (int lane = 0; lane < Width; lane++) (floors[lane], counts[lane]) = (lane < rows.Length ? noise[rows[lane]] : 0, 0);

        // The first pass clears the noise and counts the rest. A true comparison is −1.
        for (int k = 0; k < first.Count; k++)
        {
            double* sums = first.Sums + (k * Width);
            for (int lane = 0; lane < Width; lane += Vector<double>.Count)
            {
                Vector<long> keep =
                    Vector.GreaterThan(Vector.Abs(Vector.Load(sums + lane)), Vector.Load(floors + lane) * noise[first.Keys[k]]);
                (Vector.Load(sums + lane) & Vector.AsVectorDouble(keep)).Store(sums + lane);
                (Vector.Load(counts + lane) - keep).Store(counts + lane);
            }
        }

        // Without a branch: every entry is written, and the next one overwrites it unless it counts.
        for (int lane = 0; lane < rows.Length; lane++)
        {
            SparseRow row = SparseRow.Allocate((int)counts[lane], pool, worker);
            long* bits = (long*)first.Sums + lane;
            int* keys = first.Keys;
            for (nint kept = 0, count = (nint)counts[lane]; kept < count; keys++, bits += Width)
            {
                row.Columns[kept] = *keys;
                ((long*)row.Values)[kept] = *bits;
                kept += *bits != 0 ? 1 : 0;
            }

            result[rows[lane]] = row with { Count = (int)counts[lane] };
        }

        first.Clear();
    }
}
