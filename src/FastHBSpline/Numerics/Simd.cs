using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FastHBSpline.Numerics;

/// <summary>What all SIMD kernels agree on.</summary>
internal static class Simd
{
    /// <summary>The widest vector, in doubles. Kernel buffers are padded to it, so that no loop needs a scalar tail.</summary>
    public const int MaxLanes = 8;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For a kernel: optimised at its first call, since unoptimised generic SIMD code is slower than scalar code.</summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization;

    /// <summary>Whether to use <see cref="Lanes512"/>. <c>Vector&lt;T&gt;</c> alone would stay at 256 bits.</summary>
    public static bool Use512 => Vector512.IsHardwareAccelerated;

    public static int Pad(int count) => (count + MaxLanes - 1) & -MaxLanes;
}
