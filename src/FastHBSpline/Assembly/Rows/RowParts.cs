using FastHBSpline.Numerics;

namespace FastHBSpline.Assembly;

/// <summary>What one patch gives to the row of a shared function. It lives in <see cref="RowParts"/>.</summary>
internal readonly unsafe struct RowPart(int* columns, double* values, int count)
{
    public readonly int* Columns = columns;
    public readonly double* Values = values;
    public readonly int Count = count;
}

/// <summary>Reused memory for the parts of shared rows, in chunks that each worker fills for itself.</summary>
internal sealed unsafe class RowParts(BufferPool<double> pool, int workers) : IDisposable
{
    private const int ChunkLength = 1 << 14;

    private readonly (List<double[]>? Chunks, int Used)[] own = new (List<double[]>?, int)[workers];

    public RowPart Keep(int worker, SparseRow entries)
    {
        int count = entries.Count, length = count + ((count + 1) / 2);
        ref (List<double[]>? Chunks, int Used) state = ref own[worker];
        List<double[]> chunks = state.Chunks ??= [];
        if (chunks.Count == 0 || state.Used + length > ChunkLength)
        {
            chunks.Add(pool.Rent(Math.Max(length, ChunkLength)));
            state.Used = 0;
        }

        double* values = BufferPool<double>.Aligned(chunks[^1]) + state.Used;
        state.Used += length;
        entries.Values.CopyTo(new Span<double>(values, count));
        entries.Columns.CopyTo(new Span<int>(values + count, count));
        return new RowPart((int*)(values + count), values, count);
    }

    public void Dispose()
    {
        foreach ((List<double[]>? chunks, _) in own) chunks?.ForEach(pool.Return);
        Array.Clear(own);
    }
}
