namespace FastHBSpline.Assembly;

/// <summary>A matrix in an assembler's memory, which disposal gives back.</summary>
internal sealed class PooledMatrix : IDisposable
{
    private readonly AssemblyMemory memory;
    private int released;

    private PooledMatrix(MatrixPattern pattern, bool symmetric, AssemblyMemory memory, int[] columns, double[] values)
    {
        (Pattern, this.memory, Columns, Values) = (pattern, memory, columns, values);
        Matrix = new CsrMatrix(pattern.RowStarts, columns.AsMemory(0, pattern.Nonzeros),
            values.AsMemory(0, pattern.Nonzeros), symmetric);
    }

    /// <summary>Room for a pattern's matrix, with any contents.</summary>
    public PooledMatrix(MatrixPattern pattern, bool symmetric, AssemblyMemory memory)
        : this(pattern, symmetric, memory, memory.Columns.Rent(pattern.Nonzeros), memory.Values.Rent(pattern.Nonzeros))
    {
    }

    public MatrixPattern Pattern { get; }

    public int[] Columns { get; }

    public double[] Values { get; }

    public CsrMatrix Matrix { get; }

    /// <summary>Whether the columns are there from an earlier matrix.</summary>
    public bool HasColumns { get; private init; }

    /// <summary>Hands the pattern, the columns and the room for the values to a new matrix. This one is then disposed.</summary>
    public PooledMatrix Recycle(bool symmetric)
    {
        ObjectDisposedException.ThrowIf(!Release(), this);
        return new PooledMatrix(Pattern, symmetric, memory, Columns, Values) { HasColumns = true };
    }

    public void Dispose()
    {
        if (!Release()) return;
        memory.Columns.Return(Columns);
        memory.Values.Return(Values);
    }

    private bool Release()
    {
        Matrix.Retire();
        return Interlocked.Exchange(ref released, 1) == 0;
    }
}
