using FastHBSpline.Numerics;

namespace FastHBSpline.Assembly;

/// <summary>The memory that an assembler reuses from one call to the next. It holds no result.</summary>
internal sealed class AssemblyMemory
{
    private WorkerScratch? idle;

    public BufferPool<int> Columns { get; } = new();

    public BufferPool<double> Values { get; } = new();

    public BufferPool<double> Blocks { get; } = new();

    public BufferPool<double> CoarsenedBlocks { get; } = new();

    public BufferPool<double> Parts { get; } = new();

    public BufferPool<double> Kept { get; } = new();

    /// <summary>Lends the workers' scratch to one call. A call that overlaps another gets its own.</summary>
    public T WithScratch<T>(Workers workers, Func<WorkerScratch, T> work)
    {
        WorkerScratch scratch =
            Interlocked.Exchange(ref idle, null) is { } found && found.Workers >= workers.Count ? found : new(workers.Count);
        T result = work(scratch);
        idle = scratch;
        return result;
    }

    public void Close()
    {
        idle = null;
        Columns.Close();
        foreach (BufferPool<double> pool in (BufferPool<double>[])[Values, Blocks, CoarsenedBlocks, Parts, Kept]) pool.Close();
    }
}
