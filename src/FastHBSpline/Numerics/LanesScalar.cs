using System.Runtime.CompilerServices;

namespace FastHBSpline.Numerics;

/// <summary>A single double, so that a kernel also serves one point.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly unsafe struct LanesScalar(double lane) : ILanes<LanesScalar>
{
    private readonly double v = lane;

    public static int Count => 1;

    public static LanesScalar Broadcast(double value) => new(value);
    public static LanesScalar Load(double* source) => new(*source);
    public void Store(double* destination) => *destination = v;
    public double Sum() => v;
    public LanesScalar Where(LanesScalar mask, LanesScalar otherwise) => mask.v == 0 ? otherwise : this;
    public static LanesScalar operator +(LanesScalar left, LanesScalar right) => new(left.v + right.v);
    public static LanesScalar operator -(LanesScalar left, LanesScalar right) => new(left.v - right.v);
    public static LanesScalar operator *(LanesScalar left, LanesScalar right) => new(left.v * right.v);
    public static LanesScalar operator /(LanesScalar left, LanesScalar right) => new(left.v / right.v);
    public static LanesScalar Abs(LanesScalar value) => new(Math.Abs(value.v));
    public static LanesScalar Sqrt(LanesScalar value) => new(Math.Sqrt(value.v));
    public static LanesScalar Min(LanesScalar left, LanesScalar right) => new(Math.Min(left.v, right.v));
    public static LanesScalar Max(LanesScalar left, LanesScalar right) => new(Math.Max(left.v, right.v));

    public static LanesScalar MultiplyAdd(LanesScalar left, LanesScalar right, LanesScalar addend) =>
        new(double.MultiplyAddEstimate(left.v, right.v, addend.v));
}
