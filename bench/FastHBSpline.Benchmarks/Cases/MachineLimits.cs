using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Benchmarks.Cases;

/// <summary>The most arithmetic that the machine can do: multiplying and adding in registers.</summary>
internal static class MachineLimits
{
    /// <summary>The floating-point operations of <see cref="MultiplyAdd"/> for each thread.</summary>
    public const double FlopsPerThread = 2.0 * Lanes;

    private const long Lanes = 960_000_000;

    public static void MultiplyAdd(int threads)
    {
        double[] sums = new double[threads];
        new Workers(threads, default).For(threads, (_, task) =>
            sums[task] = Simd.Use512 ? Spin<Lanes512>(task) : Spin<LanesNative>(task));
    }

    // Twelve independent chains hide the latency.
    [MethodImpl(Simd.Kernel)]
    private static double Spin<TV>(double seed) where TV : struct, ILanes<TV>
    {
        TV m = TV.Broadcast(1e-9 * (seed + 1)), a = m, b = a + m, c = b + m, d = c + m, e = d + m, f = e + m;
        TV g = f + m, h = g + m, i = h + m, j = i + m, k = j + m, l = k + m;
        for (long n = Lanes / 12 / TV.Count; n > 0; n--)
        {
            (a, b, c, d) = (TV.MultiplyAdd(a, m, m), TV.MultiplyAdd(b, m, m), TV.MultiplyAdd(c, m, m), TV.MultiplyAdd(d, m, m));
            (e, f, g, h) = (TV.MultiplyAdd(e, m, m), TV.MultiplyAdd(f, m, m), TV.MultiplyAdd(g, m, m), TV.MultiplyAdd(h, m, m));
            (i, j, k, l) = (TV.MultiplyAdd(i, m, m), TV.MultiplyAdd(j, m, m), TV.MultiplyAdd(k, m, m), TV.MultiplyAdd(l, m, m));
        }

        return (a + b + c + d + e + f + g + h + i + j + k + l).Sum();
    }
}
