using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastHBSpline.Numerics;

/// <summary>What all SIMD kernels agree on.</summary>
internal static unsafe class Simd
{
    /// <summary>The widest vector, in doubles. Kernel buffers are padded to it, so that no loop needs a scalar tail.</summary>
    public const int MaxLanes = 8;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// For a kernel: optimised at its first call, since unoptimised generic SIMD code is slower than scalar code.
    /// </summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization;

    /// <summary>Whether to use <see cref="Lanes512"/>. <c>Vector&lt;T&gt;</c> alone would stay at 256 bits.</summary>
    /// <remarks>A field, because a method that asks the CPU itself loses its precompiled code. The JIT still folds it.</remarks>
    public static readonly bool Use512 = Vector512.IsHardwareAccelerated;

    public static int Pad(int count) => (count + MaxLanes - 1) & -MaxLanes;

    /// <summary>Asks for some memory to be brought into cache, where the CPU has such a hint. Any address is harmless.</summary>
    [MethodImpl(Inline)]
    public static void Prefetch(void* address)
    {
        if (Sse.IsSupported) Sse.Prefetch1(address);
    }

    [MethodImpl(Inline)]
    public static void Prefetch<T>(T* start, nint count) where T : unmanaged
    {
        for (byte* line = (byte*)((nuint)start & ~(nuint)63), end = (byte*)(start + count); line < end; line += 64)
            Prefetch(line);
    }

    /// <summary>A mask of the first <paramref name="count"/> lanes, for any count.</summary>
    [MethodImpl(Inline)]
    public static TV FirstLanes<TV>(nint count) where TV : struct, ILanes<TV>
    {
        ReadOnlySpan<long> steps = [-1, -1, -1, -1, -1, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0];
        double* constant = (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(steps));
        return TV.Load(constant + MaxLanes - Math.Min(Math.Max(count, 0), MaxLanes));
    }

    /// <summary>
    /// Stores or adds the first <paramref name="room"/> lanes. This is where kernels handle a partial vector: the lanes beyond
    /// are read and written back unchanged, so they must exist and belong to the same thread.
    /// </summary>
    [MethodImpl(Inline)]
    public static void Put<TV>(TV value, double* destination, nint room, bool add) where TV : struct, ILanes<TV>
    {
        if (add) value += TV.Load(destination);
        if (room < TV.Count) value = value.Where(FirstLanes<TV>(room), TV.Load(destination));
        value.Store(destination);
    }
}
