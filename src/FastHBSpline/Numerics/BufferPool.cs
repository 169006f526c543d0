using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FastHBSpline.Numerics;

/// <summary>
/// Large pinned arrays that are reused, never zeroed, and backed by huge pages where the system has them: first touching
/// ordinary pages takes longer than computing a matrix. They are managed, so a span that outlives its owner is never a stray
/// read.
/// </summary>
internal sealed class BufferPool<T> where T : unmanaged
{
    private const int Slack = 8 * Simd.MaxLanes;

    private readonly List<T[]> free = [];
    private readonly Lock gate = new();
    private bool closed;

    /// <summary>An array with any contents, and with slack for a few vectors beyond the length.</summary>
    public T[] Rent(int length)
    {
        lock (gate)
        {
            int fit = free.FindIndex(array => array.Length >= length + Slack), taken = fit >= 0 ? fit : free.Count - 1;
            if (taken >= 0)
            {
                T[] found = free[taken];
                free.RemoveAt(taken);
                if (fit >= 0) return found;

                // The work has outgrown this array, and its pages must not add to the new one's.
                Pages.Discard<T>(found);
            }
        }

        T[] fresh = GC.AllocateUninitializedArray<T>(length + Slack, pinned: true);
        Pages.PreferHuge<T>(fresh);
        return fresh;
    }

    public void Return(T[] array)
    {
        lock (gate)
        {
            int place = free.FindIndex(other => other.Length >= array.Length);
            if (closed) Pages.Discard<T>(array);
            else free.Insert(place >= 0 ? place : free.Count, array);
        }
    }

    /// <summary>Gives the pages of the free arrays back to the system, and those of any that are returned later.</summary>
    public void Close()
    {
        lock (gate)
        {
            closed = true;
            foreach (T[] array in free) Pages.Discard<T>(array);
            free.Clear();
        }
    }

    /// <summary>The first cache line of a rented array.</summary>
    public static unsafe T* Aligned(T[] array) =>
        (T*)(((nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array)) + 63) & ~(nuint)63);
}
