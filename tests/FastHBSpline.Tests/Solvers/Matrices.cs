namespace FastHBSpline.Tests.Solvers;

/// <summary>Small matrices whose properties are known without solving anything.</summary>
internal static class Matrices
{
    /// <summary>
    /// The five-point stencil on an n × n grid, with <paramref name="skew"/> added to the east and taken from the west.
    /// </summary>
    public static CsrMatrix Grid(int n, double diagonal = 4, double skew = 0) => Build(n * n, skew == 0, (i, j) =>
        i == j ? diagonal
        : Math.Abs(i - j) == n ? -1
        : Math.Abs(i - j) == 1 && i / n == j / n ? -1 + skew * (j - i)
        : null);

    public static CsrMatrix Build(int rows, bool symmetric, Func<int, int, double?> entry)
    {
        List<int> starts = [0], columns = [];
        List<double> values = [];
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < rows; j++)
            {
                if (entry(i, j) is not { } value) continue;
                columns.Add(j);
                values.Add(value);
            }

            starts.Add(columns.Count);
        }

        return new CsrMatrix(starts.ToArray(), columns.ToArray(), values.ToArray(), symmetric);
    }

    /// <summary>A x by the plain loop.</summary>
    public static double[] Times(this CsrMatrix matrix, ReadOnlySpan<double> x)
    {
        double[] y = new double[matrix.Rows];
        for (int i = 0; i < y.Length; i++)
            for (int k = matrix.RowStarts.Span[i]; k < matrix.RowStarts.Span[i + 1]; k++)
                y[i] += matrix.Values.Span[k] * x[matrix.Columns.Span[k]];
        return y;
    }

    public static double[] RandomVector(int length, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, length).Select(_ => random.NextDouble() - 0.5)];
    }
}
