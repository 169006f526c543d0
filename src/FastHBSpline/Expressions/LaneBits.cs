using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastHBSpline.Numerics;

namespace FastHBSpline.Expressions;

/// <summary>
/// The selections and bit operations that elementary functions need beyond <see cref="ILanes{TSelf}"/>.
/// The test of the type is resolved by the compiler.
/// </summary>
internal static class LaneBits<T> where T : struct, ILanes<T>
{
    /// <summary>a &lt; b ? then : otherwise, lane by lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static T IfLess(T a, T b, T then, T otherwise) => typeof(T) == typeof(Lanes512)
        ? From(Vector512.ConditionalSelect(Vector512.LessThan(Wide(a), Wide(b)), Wide(then), Wide(otherwise)))
        : From(Vector.ConditionalSelect<double>(Vector.LessThan<double>(Native(a), Native(b)), Native(then), Native(otherwise)));

    /// <summary>a = b ? then : otherwise, lane by lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static T IfEqual(T a, T b, T then, T otherwise) => typeof(T) == typeof(Lanes512)
        ? From(Vector512.ConditionalSelect(Vector512.Equals(Wide(a), Wide(b)), Wide(then), Wide(otherwise)))
        : From(Vector.ConditionalSelect<double>(Vector.Equals<double>(Native(a), Native(b)), Native(then), Native(otherwise)));

    [MethodImpl(Simd.Inline)]
    public static bool AnyNaN(T a) => typeof(T) == typeof(Lanes512) ? Wide(a) != Wide(a) : Native(a) != Native(a);

    [MethodImpl(Simd.Inline)]
    public static T And(T a, T b) => typeof(T) == typeof(Lanes512) ? From(Wide(a) & Wide(b)) : From(Native(a) & Native(b));

    [MethodImpl(Simd.Inline)]
    public static T Xor(T a, T b) => typeof(T) == typeof(Lanes512) ? From(Wide(a) ^ Wide(b)) : From(Native(a) ^ Native(b));

    [MethodImpl(Simd.Inline)]
    public static T ShiftLeft(T a, int bits) => typeof(T) == typeof(Lanes512) ? From(Wide(a) << bits) : From(Native(a) << bits);

    [MethodImpl(Simd.Inline)]
    public static T ShiftRight(T a, int bits) =>
        typeof(T) == typeof(Lanes512) ? From(Wide(a) >>> bits) : From(Native(a) >>> bits);

    [MethodImpl(Simd.Inline)] private static Vector512<double> Wide(T a) => Unsafe.BitCast<T, Vector512<double>>(a);
    [MethodImpl(Simd.Inline)] private static Vector<double> Native(T a) => Unsafe.BitCast<T, Vector<double>>(a);
    [MethodImpl(Simd.Inline)] private static T From(Vector512<double> a) => Unsafe.BitCast<Vector512<double>, T>(a);
    [MethodImpl(Simd.Inline)] private static T From(Vector<double> a) => Unsafe.BitCast<Vector<double>, T>(a);
}
