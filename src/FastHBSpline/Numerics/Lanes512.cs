using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FastHBSpline.Numerics;

/// <summary>Eight doubles in an AVX-512 register.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct Lanes512(Vector512<double> lanes) : ILanes<Lanes512>
{
    private readonly Vector512<double> v = lanes;

    public static int Count => Vector512<double>.Count;

    [MethodImpl(Simd.Inline)] public static Lanes512 Broadcast(double value) => new(Vector512.Create(value));
    [MethodImpl(Simd.Inline)] public static Lanes512 Load(double* source) => new(Vector512.Load(source));
    [MethodImpl(Simd.Inline)] public void Store(double* destination) => v.Store(destination);
    [MethodImpl(Simd.Inline)] public double Sum() => Vector512.Sum(v);
    [MethodImpl(Simd.Inline)] public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left.v + right.v);
    [MethodImpl(Simd.Inline)] public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left.v - right.v);
    [MethodImpl(Simd.Inline)] public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.v * right.v);
    [MethodImpl(Simd.Inline)] public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left.v / right.v);
    [MethodImpl(Simd.Inline)] public static Lanes512 Abs(Lanes512 value) => new(Vector512.Abs(value.v));
    [MethodImpl(Simd.Inline)] public static Lanes512 Sqrt(Lanes512 value) => new(Vector512.Sqrt(value.v));
    [MethodImpl(Simd.Inline)] public static Lanes512 Min(Lanes512 left, Lanes512 right) => new(Vector512.Min(left.v, right.v));
    [MethodImpl(Simd.Inline)] public static Lanes512 Max(Lanes512 left, Lanes512 right) => new(Vector512.Max(left.v, right.v));

    [MethodImpl(Simd.Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Vector512.MultiplyAddEstimate(left.v, right.v, addend.v));

    [MethodImpl(Simd.Inline)]
    public Lanes512 Where(Lanes512 mask, Lanes512 otherwise) => new(Vector512.ConditionalSelect(mask.v, v, otherwise.v));
}
