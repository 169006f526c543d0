using FastHBSpline.Solvers.Direct;

namespace FastHBSpline.Tests.Solvers;

public sealed class FillTests
{
    [Test]
    public void CountsWhatEliminationFillsIn([Range(1, 5)] int seed)
    {
        const int Rows = 40;
        var random = new Random(seed);
        bool[,] pattern = new bool[Rows, Rows];
        for (int i = 0; i < Rows; i++)
            for (int j = 0; j <= i; j++) pattern[i, j] = pattern[j, i] = i == j || random.Next(15) == 0;
        CsrMatrix matrix = Matrices.Build(Rows, true, (i, j) => pattern[i, j] ? 1 : null);
        int[] order = [.. Enumerable.Range(0, Rows)];
        random.Shuffle(order);

        long expected = 0;
        for (int k = 0; k < Rows; k++)
        {
            int[] neighbours = [.. order[k..].Where(row => pattern[order[k], row])];
            expected += neighbours.Length;
            foreach (int i in neighbours)
                foreach (int j in neighbours) pattern[i, j] = true;
        }

        Assert.That(Fill.Count(matrix.RowStarts.Span, matrix.Columns.Span, order, long.MaxValue), Is.EqualTo(expected));
    }

    [Test]
    public void StopsSoonAfterTheLimit()
    {
        // An arrow that is eliminated from its hub fills in completely.
        const int Rows = 1000;
        int[] order = [.. Enumerable.Range(0, Rows)];
        int[] starts = [0, .. order.Select(row => Rows + 2 * row)],
            columns = [.. order, .. order[1..].SelectMany(row => new[] { 0, row })];
        Assert.That(Fill.Count(starts, columns, order, 1000), Is.InRange(1001, 2 * Rows));
        Assert.That(Fill.Count(starts, columns, order, long.MaxValue), Is.EqualTo(Rows * (Rows + 1L) / 2));
    }
}
