using System.Runtime.InteropServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// Native memory that is handed out in pieces and freed all at once. Each worker draws on a chunk of its own.
/// A preconditioner is garbage after one adaptive step, and the next step's matrix cannot wait for the collector.
/// </summary>
internal sealed unsafe class Pool : IDisposable
{
    private const int CacheLine = 64, HugePage = 1 << 21;

    /// <summary>Cursors lie this far apart, so that no two workers write to one cache line.</summary>
    private const int CursorSpacing = 4;

    private readonly int workers, chunkBytes;
    private readonly Pool root;
    private readonly (nint Next, nint End)[] cursors;
    private readonly List<(nint Start, long Bytes)> chunks = [];

    /// <summary>In the root: chunks that temporary pools have given back. Fresh pages cost more than most work on them.</summary>
    private readonly List<nint> spare = [];

    /// <summary>In the root: the bytes of all chunks that have been handed out.</summary>
    private long drawn;

    /// <param name="workers">How many workers take pieces at once.</param>
    /// <param name="isLarge">Whether enough will be taken to be worth huge pages.</param>
    public Pool(int workers, bool isLarge) : this(workers, isLarge ? 2 * HugePage : 1 << 16, null) { }

    private Pool(int workers, int chunkBytes, Pool? root)
    {
        (this.workers, this.chunkBytes, this.root) = (workers, chunkBytes, root ?? this);
        cursors = new (nint, nint)[CursorSpacing * workers];
    }

    ~Pool() => Free(reuse: false);

    /// <summary>Room for <paramref name="count"/> items, uninitialised. A long piece starts on a cache line.</summary>
    public T* Take<T>(long count, int worker = 0) where T : unmanaged
    {
        ref (nint Next, nint End) cursor = ref cursors[CursorSpacing * worker];
        nint bytes = (nint)(count * sizeof(T)), alignment = bytes >= 4 * CacheLine ? CacheLine : sizeof(double);
        nint start = (cursor.Next + alignment - 1) & -alignment;
        if (start + bytes > cursor.End)
        {
            if (bytes > chunkBytes / 2) return (T*)NewChunk(bytes);
            start = NewChunk(chunkBytes);
            cursor.End = start + chunkBytes;
        }

        cursor.Next = start + bytes;
        return (T*)start;
    }

    public T* Zeros<T>(int count, int worker = 0) where T : unmanaged
    {
        T* items = Take<T>(count, worker);
        new Span<T>(items, count).Clear();
        return items;
    }

    /// <summary>A pool for what is needed only while something is built in this one. It must be disposed first.</summary>
    public Pool Temporary() => new(workers, chunkBytes, root);

    /// <summary>Frees what the temporary pools have given back.</summary>
    public void Trim()
    {
        foreach (nint chunk in spare) Release(chunk, chunkBytes);
        spare.Clear();
    }

    public void Dispose()
    {
        Free(reuse: root != this);
        GC.SuppressFinalize(this);
    }

    private nint NewChunk(long bytes)
    {
        bool isHuge = bytes >= HugePage;
        if (isHuge) bytes = (bytes + HugePage - 1) & -HugePage;
        lock (root.spare)
        {
            nint chunk;
            if (bytes == chunkBytes && root.spare.Count > 0)
            {
                chunk = root.spare[^1];
                root.spare.RemoveAt(root.spare.Count - 1);
            }
            else
            {
                chunk = (nint)NativeMemory.AlignedAlloc((nuint)bytes, (nuint)(isHuge ? HugePage : CacheLine));
                if (isHuge) Pages.PreferHuge(new Span<long>((void*)chunk, (int)Math.Min(bytes / sizeof(long), int.MaxValue)));
            }

            root.drawn += bytes;
            chunks.Add((chunk, bytes));
            return chunk;
        }
    }

    // The allocator keeps freed pages, which spares a small solve its page faults but adds to a large one's next peak.
    private void Release(nint chunk, long bytes)
    {
        const long Large = 256 << 20;
        if (root.drawn > Large) Pages.Discard(new Span<long>((void*)chunk, (int)Math.Min(bytes / sizeof(long), int.MaxValue)));
        NativeMemory.AlignedFree((void*)chunk);
    }

    private void Free(bool reuse)
    {
        foreach ((nint chunk, long bytes) in chunks)
        {
            if (reuse && bytes == chunkBytes) root.spare.Add(chunk);
            else Release(chunk, bytes);
        }

        chunks.Clear();
        Trim();
    }
}
