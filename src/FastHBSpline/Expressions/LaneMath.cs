using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Expressions;

/// <summary>
/// Elementary functions on SIMD lanes, within a few units in the last place. Each reduces its argument to a short interval
/// and sums a Taylor series there, cut where the next term is below rounding. No lane's result depends on another lane,
/// which the runtime's vector functions do not promise. Outside its stated range a function gives NaN.
/// </summary>
internal static class LaneMath<T> where T : struct, ILanes<T>
{
    // Adding 1.5 · 2⁵² rounds a number to an integer, and leaves that integer in the low bits of the sum.
    private const double Rounder = 6755399441055744;
    private const double TwoTo52 = 4503599627370496;

    // The leading parts end in 20 or more zero bits, so that their products with the integers here are exact.
    private const double Ln2High = 6.93147180369123816490e-01, Ln2Low = 1.90821492927058770002e-10;
    private const double HalfPiHigh = 1.57079632673412561417, HalfPiMiddle = 6.07710050630396597660e-11;
    private const double HalfPiLow = 2.02226624879595063154e-21;

    /// <summary>exp x, for all x. Results below 10⁻³⁰⁷ become 0, since subnormal numbers would slow down what follows.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Exp(T x)
    {
        T value = Fma(ReducedExp(x, out T halfScale), K(2), K(2)) * halfScale;
        return IfLess(x, K(-708), K(0), IfLess(K(710), x, K(double.PositiveInfinity), value));
    }

    /// <summary>exp x − 1, for x ≤ 0.</summary>
    [MethodImpl(Simd.Inline)]
    public static T ExpMinusOne(T x)
    {
        T reduced = ReducedExp(x, out T halfScale), scale = halfScale + halfScale;
        return IfLess(x, K(-40), K(-1), Fma(reduced, scale, scale - K(1)));
    }

    /// <summary>log x, for finite x above 10⁻³⁰⁷. With x = 2ᵏ m and m near 1, log m = 2 atanh((m − 1) / (m + 1)).</summary>
    [MethodImpl(Simd.Inline)]
    public static T Log(T x)
    {
        T k = LaneBits<T>.Xor(LaneBits<T>.ShiftRight(x * K(1.4142135623730951), 52), K(TwoTo52)) - K(TwoTo52 + 1023);
        T m = x * LaneBits<T>.ShiftLeft(K(Rounder + 1023) - k, 52);
        T s = K(2) * (m - K(1)) / (m + K(1)), square = K(0.25) * s * s;
        T value = Fma(k, K(Ln2High), Fma(k, K(Ln2Low), Fma(s * square, OddReciprocals(square), s)));
        return IfLess(K(1e-307), x, IfLess(x, K(1e307), value, K(double.NaN)), K(double.NaN));
    }

    /// <summary>sin(x + quarterTurns · π/2), for |x| below 10⁶.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Sin(T x, int quarterTurns)
    {
        T rounded = Fma(x, K(2 / Math.PI), K(Rounder)), k = K(Rounder) - rounded;
        T r = Fma(k, K(HalfPiLow), Fma(k, K(HalfPiMiddle), Fma(k, K(HalfPiHigh), x))), r2 = r * r, r4 = r2 * r2, r8 = r4 * r4;
        T sine = Fma(r * r2, Fma(
            Cubic(r2, -1 / 39916800.0, 1 / 6227020800.0, -1 / 1307674368000.0, 1 / 355687428096000.0), r8,
            Cubic(r2, -1 / 6.0, 1 / 120.0, -1 / 5040.0, 1 / 362880.0)), r);
        T cosine = Fma(r2, Fma(
            Cubic(r2, -1 / 3628800.0, 1 / 479001600.0, -1 / 87178291200.0, 1 / 20922789888000.0), r8,
            Cubic(r2, -1 / 2.0, 1 / 24.0, -1 / 720.0, 1 / 40320.0)), K(1));

        // Bit 0 of the quadrant picks the cosine, and bit 1 flips the sign.
        T quadrant = rounded + K(quarterTurns);
        T value = IfLess(WithSignOf(K(1), LaneBits<T>.ShiftLeft(quadrant, 63)), K(0), cosine, sine);
        return IfLess(T.Abs(x), K(1e6), WithSignOf(value, LaneBits<T>.ShiftLeft(quadrant, 62)), K(double.NaN));
    }

    /// <summary>atan2(y, x), for |x| + |y| between 10⁻³⁰⁰ and 10³⁰⁰.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Atan2(T y, T x)
    {
        // In the first octant, turn (far, near) back by atan c, for the nearest c of 0, 1/2 and 1. That leaves |t| < 0.237.
        T width = T.Abs(x), height = T.Abs(y);
        T near = IfLess(width, height, width, height), far = IfLess(width, height, height, width);
        T low = K(0.236) * far, high = K(0.72) * far;
        T c = IfLess(near, low, K(0), IfLess(near, high, K(0.5), K(1)));
        T turned = IfLess(near, low, K(0), IfLess(near, high, K(0.46364760900080611621), K(Math.PI / 4)));
        T t = (near - c * far) / Fma(c, near, far), square = K(0) - t * t;
        T angle = turned + Fma(t * square, OddReciprocals(square), t);

        angle = IfLess(width, height, K(Math.PI / 2) - angle, angle);
        angle = WithSignOf(IfLess(x, K(0), K(Math.PI) - angle, angle), y);
        return IfLess(K(1e-300), far, IfLess(far, K(1e300), angle, K(double.NaN)), K(double.NaN));
    }

    // Splits x = k ln 2 + r with |r| ≤ (ln 2) / 2, and gives exp r − 1 and 2ᵏ⁻¹. The half keeps k = 1024 in range.
    [MethodImpl(Simd.Inline)]
    private static T ReducedExp(T x, out T halfScale)
    {
        T rounded = Fma(x, K(1.4426950408889634), K(Rounder + 1022)), k = K(Rounder + 1022) - rounded;
        halfScale = LaneBits<T>.ShiftLeft(rounded, 52);
        T r = Fma(k, K(Ln2Low), Fma(k, K(Ln2High), x)), r2 = r * r, r4 = r2 * r2;
        T series = Cubic(r, 1 / 3628800.0, 1 / 39916800.0, 1 / 479001600.0, 1 / 6227020800.0);
        series = Fma(series, r4, Cubic(r, 1 / 720.0, 1 / 5040.0, 1 / 40320.0, 1 / 362880.0));
        series = Fma(series, r4, Cubic(r, 1 / 2.0, 1 / 6.0, 1 / 24.0, 1 / 120.0));
        return Fma(series, r2, r);
    }

    // 1/3 + s/5 + s²/7 + …, which atanh t and atan t share, with s = t² and s = −t².
    [MethodImpl(Simd.Inline)]
    private static T OddReciprocals(T s)
    {
        T s2 = s * s, s4 = s2 * s2;
        T series = Fma(Cubic(s, 1 / 19.0, 1 / 21.0, 1 / 23.0, 1 / 25.0), s4, Cubic(s, 1 / 11.0, 1 / 13.0, 1 / 15.0, 1 / 17.0));
        return Fma(series, s4, Cubic(s, 1 / 3.0, 1 / 5.0, 1 / 7.0, 1 / 9.0));
    }

    [MethodImpl(Simd.Inline)]
    private static T Cubic(T x, double c0, double c1, double c2, double c3) => Fma(Fma(Fma(K(c3), x, K(c2)), x, K(c1)), x, K(c0));

    // Negates the value where the sign bit of the source is set.
    [MethodImpl(Simd.Inline)]
    private static T WithSignOf(T value, T source) => LaneBits<T>.Xor(value, LaneBits<T>.And(source, K(-0.0)));

    [MethodImpl(Simd.Inline)] private static T IfLess(T a, T b, T then, T otherwise) => LaneBits<T>.IfLess(a, b, then, otherwise);
    [MethodImpl(Simd.Inline)] private static T Fma(T a, T b, T c) => T.MultiplyAdd(a, b, c);
    [MethodImpl(Simd.Inline)] private static T K(double value) => T.Broadcast(value);
}
