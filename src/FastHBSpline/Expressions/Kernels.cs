using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Expressions;

/// <summary>
/// A batch of numbers that a kernel reads. A constant is one vector with a step of 0; all else has a step of 1.
/// </summary>
internal unsafe struct Operand
{
    public double* Data;
    public nint Step;
}

/// <summary>
/// One loop over a batch for each operation. Each is a method of its own, so that a program compiles only those that it uses.
/// Counts are whole vectors, and a target never overlaps an operand.
/// </summary>
internal static unsafe class Kernels<T> where T : struct, ILanes<T>
{
    private interface IOperation
    {
        /// <summary>Whether <see cref="Apply"/> gives NaN for rare arguments that <see cref="Scalar"/> must redo.</summary>
        static virtual bool IsPartial => false;

        static abstract T Apply(T a, T b, T c);

        static virtual double Scalar(double a, double b) => double.NaN;
    }

    public static delegate*<double*, Operand*, Operand*, Operand*, int, void> For(Op op) => op switch
    {
        Op.MultiplyAdd => &Run<MultiplyAdd>,
        Op.SquareAdd => &Run<SquareAdd>,
        Op.Divide => &Run<Divide>,
        Op.Power => &Run<Power>,
        Op.Sqrt => &Run<Sqrt>,
        Op.Abs => &Run<Abs>,
        Op.Min => &Run<Min>,
        Op.Max => &Run<Max>,
        Op.Exp => &Run<Exp>,
        Op.ExpMinusOne => &Run<ExpMinusOne>,
        Op.Log => &Run<Log>,
        Op.Sin => &Run<Sin>,
        Op.Cos => &Run<Cos>,
        Op.Atan2 => &Run<Atan2>,
        Op.Less => &Run<Less>,
        Op.If => &Run<If>,
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    /// <summary>Copies a batch, and tells whether all of it is finite.</summary>
    [MethodImpl(Simd.Kernel)]
    public static bool CopyFinite(double* target, Operand* source, int count)
    {
        double* next = source->Data;
        nint step = source->Step * T.Count;
        T zero = T.Broadcast(0), seen = zero;
        for (double* end = target + count; target < end; target += T.Count, next += step)
        {
            T value = T.Load(next);
            value.Store(target);
            seen += value * zero;
        }

        return !LaneBits<T>.AnyNaN(seen);
    }

    [MethodImpl(Simd.Kernel)]
    private static void Run<TOp>(double* target, Operand* a, Operand* b, Operand* c, int count) where TOp : struct, IOperation
    {
        double* first = a->Data, second = b->Data, third = c->Data;
        nint firstStep = a->Step * T.Count, secondStep = b->Step * T.Count, thirdStep = c->Step * T.Count;
        T sum = T.Broadcast(0);
        for (double* next = target, end = target + count; next < end; next += T.Count)
        {
            T value = TOp.Apply(T.Load(first), T.Load(second), T.Load(third));
            value.Store(next);
            if (TOp.IsPartial) sum += value;
            first += firstStep;
            second += secondStep;
            third += thirdStep;
        }

        if (TOp.IsPartial && LaneBits<T>.AnyNaN(sum)) Redo<TOp>(target, a, b, count);
    }

    private static void Redo<TOp>(double* target, Operand* a, Operand* b, int count) where TOp : struct, IOperation
    {
        for (int i = 0; i < count; i++)
            if (double.IsNaN(target[i])) target[i] = TOp.Scalar(a->Data[i * a->Step], b->Data[i * b->Step]);
    }

    private struct MultiplyAdd : IOperation
    {
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => T.MultiplyAdd(a, b, c);
    }

    private struct SquareAdd : IOperation
    {
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => T.MultiplyAdd(a + b, a + b, c);
    }

    private struct Divide : IOperation
    {
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => a / b;
    }

    private struct Sqrt : IOperation
    {
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => T.Sqrt(a);
    }

    private struct Abs : IOperation
    {
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => T.Abs(a);
    }

    private struct Min : IOperation
    {
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => T.Min(a, b);
    }

    private struct Max : IOperation
    {
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => T.Max(a, b);
    }

    private struct Exp : IOperation
    {
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => LaneMath<T>.Exp(a);
    }

    private struct ExpMinusOne : IOperation
    {
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => LaneMath<T>.ExpMinusOne(a);
    }

    private struct Log : IOperation
    {
        public static bool IsPartial => true;
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => LaneMath<T>.Log(a);
        public static double Scalar(double a, double b) => Math.Log(a);
    }

    private struct Power : IOperation
    {
        public static bool IsPartial => true;
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => LaneMath<T>.Exp(b * LaneMath<T>.Log(a));
        public static double Scalar(double a, double b) => Math.Pow(a, b);
    }

    private struct Sin : IOperation
    {
        public static bool IsPartial => true;
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => LaneMath<T>.Sin(a, quarterTurns: 0);
        public static double Scalar(double a, double b) => Math.Sin(a);
    }

    private struct Cos : IOperation
    {
        public static bool IsPartial => true;
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => LaneMath<T>.Sin(a, quarterTurns: 1);
        public static double Scalar(double a, double b) => Math.Cos(a);
    }

    private struct Atan2 : IOperation
    {
        public static bool IsPartial => true;
        [MethodImpl(Simd.Inline)] public static T Apply(T a, T b, T c) => LaneMath<T>.Atan2(a, b);
        public static double Scalar(double a, double b) => Math.Atan2(a, b);
    }

    private struct Less : IOperation
    {
        [MethodImpl(Simd.Inline)]
        public static T Apply(T a, T b, T c) =>
            LaneBits<T>.IfEqual(a, a, LaneBits<T>.IfEqual(b, b, LaneBits<T>.IfLess(a, b, T.Broadcast(1), default), b), a);
    }

    private struct If : IOperation
    {
        [MethodImpl(Simd.Inline)]
        public static T Apply(T a, T b, T c) => LaneBits<T>.IfEqual(a, default, c, LaneBits<T>.IfEqual(a, a, b, a));
    }
}
