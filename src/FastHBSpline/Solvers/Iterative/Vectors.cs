using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>Operations on vectors of one length. Sums are taken over fixed chunks, so no thread count changes them.</summary>
internal sealed unsafe class Vectors(int length, Workers workers)
{
    private const int Chunk = 1 << 15;
    private readonly double[] partialSums = new double[(length + (long)Chunk - 1) / Chunk];

    public static double[] Ones(int count)
    {
        double[] ones = new double[count];
        Array.Fill(ones, 1);
        return ones;
    }

    /// <summary>Loads <c>TV.Count</c> floats as doubles.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV Widen<TV>(float* source) where TV : struct, ILanes<TV>
    {
        if (TV.Count == 8 && Avx512F.IsSupported)
            return Unsafe.BitCast<Vector512<double>, TV>(Avx512F.ConvertToVector512Double(Vector256.Load(source)));
        if (TV.Count == 4 && Avx.IsSupported)
            return Unsafe.BitCast<Vector256<double>, TV>(Avx.ConvertToVector256Double(Vector128.Load(source)));
        Vector128<float> pair = Vector128.CreateScalarUnsafe(*(double*)source).AsSingle();
        return Unsafe.BitCast<Vector128<double>, TV>(Vector128.WidenLower(pair));
    }

    /// <summary>row[k] *= factor · factors[k], in whole vectors: both arrays are padded.</summary>
    [MethodImpl(Simd.Inline)]
    public static void ScaleBy(double* row, double factor, double* factors, int count)
    {
        for (int k = 0; k < count; k += Vector<double>.Count)
            (Vector.Load(row + k) * factor * Vector.Load(factors + k)).Store(row + k);
    }

    /// <summary>The 2-norm of x, with each entry multiplied by its scale if there are scales.</summary>
    public double Norm(double* x, double* scales = null) => Math.Sqrt(Dot(x, x, scales));

    /// <summary>result = a x + b y. The result may be x or y.</summary>
    public void Combine(double* result, double a, double* x, double b, double* y) =>
        workers.ForRanges(length, Chunk, (_, start, end) => Combine(result, a, x, b, y, start, end));

    /// <summary>The inner product that belongs to <see cref="Norm"/>.</summary>
    public double Dot(double* x, double* y, double* scales = null)
    {
        workers.ForRanges(length, Chunk, (_, start, end) => partialSums[start / Chunk] = Sum(x, y, scales, start, end));
        double sum = 0;
        foreach (double part in partialSums) sum += part;
        return sum;
    }

    [MethodImpl(Simd.Kernel)]
    private static double Sum(double* x, double* y, double* scales, int k, int end)
    {
        Vector<double> sums = default;
        for (; k + Vector<double>.Count <= end; k += Vector<double>.Count)
        {
            Vector<double> scale = scales is null ? Vector<double>.One : Vector.Load(scales + k);
            sums += Vector.Load(x + k) * scale * (Vector.Load(y + k) * scale);
        }

        double sum = Vector.Sum(sums);
        for (; k < end; k++) sum += scales is null ? x[k] * y[k] : x[k] * scales[k] * (y[k] * scales[k]);
        return sum;
    }

    [MethodImpl(Simd.Kernel)]
    private static void Combine(double* result, double a, double* x, double b, double* y, int k, int end)
    {
        for (; k + Vector<double>.Count <= end; k += Vector<double>.Count)
            ((a * Vector.Load(x + k)) + (b * Vector.Load(y + k))).Store(result + k);
        for (; k < end; k++) result[k] = (a * x[k]) + (b * y[k]);
    }
}
