using System.Runtime.CompilerServices;

namespace FastHBSpline.Numerics;

/// <summary>
/// One worker's reusable buffer: pinned, aligned to a cache line, and with slack at its end for a last partial vector.
/// It only grows, so a sweep allocates during its first blocks and then no more.
/// </summary>
internal sealed unsafe class Scratch<T> where T : unmanaged
{
    private const int Alignment = 64;
    private const int Slack = 4 * Simd.MaxLanes;
    private T[] array = [];
    private int capacity = -1;

    /// <summary>The start of the buffer. It is valid while this object lives, until the buffer grows.</summary>
    public T* Pointer { get; private set; }

    /// <summary>Room for <paramref name="count"/> items, with whatever they held. Growing loses the contents.</summary>
    public T* Reserve(int count)
    {
        if (count > capacity) Grow(count);
        return Pointer;
    }

    /// <summary>Room for <paramref name="count"/> zeros.</summary>
    public T* Zeros(int count)
    {
        Span(count).Clear();
        return Pointer;
    }

    /// <summary><see cref="Reserve"/> as a span.</summary>
    public Span<T> Span(int count) => new(Reserve(count), count);

    private void Grow(int count)
    {
        capacity = (int)Math.Min(count + (count / 4L), Array.MaxLength - Slack - Alignment);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, capacity);
        array = GC.AllocateArray<T>(capacity + Slack + Alignment, pinned: true);
        nuint address = (nuint)Unsafe.AsPointer(ref array[0]);
        Pointer = (T*)((address + Alignment - 1) & ~(nuint)(Alignment - 1));
    }
}
