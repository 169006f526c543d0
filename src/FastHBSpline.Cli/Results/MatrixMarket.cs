namespace FastHBSpline.Cli.Results;

/// <summary>Matrix Market text, with round-trip digits. Its indices start at 1.</summary>
internal static class MatrixMarket
{
    /// <summary>Writes both triangles even of a symmetric matrix, so that a reader gets exactly the stored values.</summary>
    public static void Write(TextWriter writer, CsrMatrix matrix, CancellationToken cancellation)
    {
        writer.WriteLine("%%MatrixMarket matrix coordinate real general");
        writer.WriteLine($"{matrix.Rows} {matrix.Rows} {matrix.Nonzeros}");
        ReadOnlySpan<int> starts = matrix.RowStarts.Span, columns = matrix.Columns.Span;
        ReadOnlySpan<double> values = matrix.Values.Span;
        Span<char> line = stackalloc char[64];
        for (int row = 0; row < matrix.Rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                line.TryWrite($"{row + 1} {columns[entry] + 1} {values[entry]}", out int length);
                writer.WriteLine(line[..length]);
            }
        }
    }

    public static void Write(TextWriter writer, ReadOnlySpan<double> vector)
    {
        writer.WriteLine("%%MatrixMarket matrix array real general");
        writer.WriteLine($"{vector.Length} 1");
        foreach (double value in vector) writer.WriteLine(value);
    }
}
