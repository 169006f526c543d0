using System.Runtime.InteropServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// Native memory that is handed out in pieces and freed all at once. Each worker draws on a chunk of its own.
/// A preconditioner is garbage after one adaptive step, and the next step's matrix cannot wait for the collector.
/// </summary>
/// <param name="workers">How many workers take pieces at once.</param>
/// <param name="isLarge">Whether enough will be taken to be worth huge pages.</param>
internal sealed unsafe class Pool(int workers, bool isLarge) : IDisposable
{
    private const int CacheLine = 64, HugePage = 1 << 21;
    private readonly long chunkBytes = isLarge ? 2 * HugePage : 1 << 16;
    private readonly List<nint> chunks = [];

    // One worker's next free byte and the end of its chunk, a cache line away from the next worker's.
    private readonly (nint Next, nint End)[] cursors = new (nint, nint)[4 * workers];

    ~Pool() => Free();

    /// <summary>Room for <paramref name="count"/> items, uninitialised. A long piece starts on a cache line.</summary>
    public T* Take<T>(long count, int worker = 0) where T : unmanaged
    {
        ref (nint Next, nint End) cursor = ref cursors[4 * worker];
        nint bytes = (nint)(count * sizeof(T)), alignment = bytes >= 4 * CacheLine ? CacheLine : sizeof(double);
        nint start = (cursor.Next + alignment - 1) & -alignment;
        if (start + bytes > cursor.End)
        {
            if (bytes > chunkBytes / 2) return (T*)NewChunk(bytes);
            start = NewChunk(chunkBytes);
            cursor.End = start + (nint)chunkBytes;
        }

        cursor.Next = start + bytes;
        return (T*)start;
    }

    /// <summary>A pool for what is needed only while something is built in this one.</summary>
    public Pool Temporary() => new(workers, isLarge);

    public T* Zeros<T>(int count, int worker = 0) where T : unmanaged
    {
        T* items = Take<T>(count, worker);
        new Span<T>(items, count).Clear();
        return items;
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private nint NewChunk(long bytes)
    {
        // First touching ordinary pages would cost as much as all the arithmetic of the set-up.
        bool isHuge = bytes >= HugePage;
        if (isHuge) bytes = (bytes + HugePage - 1) & -HugePage;
        nint chunk = (nint)NativeMemory.AlignedAlloc((nuint)bytes, (nuint)(isHuge ? HugePage : CacheLine));
        if (isHuge) Pages.PreferHuge(new Span<long>((void*)chunk, (int)Math.Min(bytes / sizeof(long), int.MaxValue)));
        lock (chunks) chunks.Add(chunk);
        return chunk;
    }

    private void Free()
    {
        foreach (nint chunk in chunks) NativeMemory.AlignedFree((void*)chunk);
        chunks.Clear();
    }
}
