using System.Numerics;
using System.Runtime.CompilerServices;

namespace FastHBSpline.Numerics;

/// <summary>The runtime's own vector of doubles: AVX2, SSE or NEON.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct LanesNative(Vector<double> lanes) : ILanes<LanesNative>
{
    private readonly Vector<double> v = lanes;

    public static int Count => Vector<double>.Count;

    [MethodImpl(Simd.Inline)] public static LanesNative Broadcast(double value) => new(Vector.Create(value));
    [MethodImpl(Simd.Inline)] public static LanesNative Load(double* source) => new(Vector.Load(source));
    [MethodImpl(Simd.Inline)] public void Store(double* destination) => v.Store(destination);
    [MethodImpl(Simd.Inline)] public double Sum() => Vector.Sum(v);
    [MethodImpl(Simd.Inline)] public static LanesNative operator +(LanesNative left, LanesNative right) => new(left.v + right.v);
    [MethodImpl(Simd.Inline)] public static LanesNative operator -(LanesNative left, LanesNative right) => new(left.v - right.v);
    [MethodImpl(Simd.Inline)] public static LanesNative operator *(LanesNative left, LanesNative right) => new(left.v * right.v);
    [MethodImpl(Simd.Inline)] public static LanesNative operator /(LanesNative left, LanesNative right) => new(left.v / right.v);
    [MethodImpl(Simd.Inline)] public static LanesNative Abs(LanesNative value) => new(Vector.Abs(value.v));
    [MethodImpl(Simd.Inline)] public static LanesNative Sqrt(LanesNative value) => new(Vector.SquareRoot(value.v));

    [MethodImpl(Simd.Inline)]
    public static LanesNative Min(LanesNative left, LanesNative right) => new(Vector.Min(left.v, right.v));

    [MethodImpl(Simd.Inline)]
    public static LanesNative Max(LanesNative left, LanesNative right) => new(Vector.Max(left.v, right.v));

    [MethodImpl(Simd.Inline)]
    public static LanesNative MultiplyAdd(LanesNative left, LanesNative right, LanesNative addend) =>
        new(Vector.MultiplyAddEstimate(left.v, right.v, addend.v));

    [MethodImpl(Simd.Inline)]
    public LanesNative Where(LanesNative mask, LanesNative otherwise) => new(Vector.ConditionalSelect(mask.v, v, otherwise.v));
}
