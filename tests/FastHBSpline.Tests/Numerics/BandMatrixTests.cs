using FastHBSpline.Numerics;

namespace FastHBSpline.Tests.Numerics;

/// <summary>The band product against a triple loop, at every remainder of its tiles and vectors.</summary>
[Category("Kernel")]
public class BandMatrixTests
{
    private const int Slack = 4 * Simd.MaxLanes;

    [Test]
    public unsafe void GivesTheDenseProductAndTouchesNothingElse([Values(0, 1)] int direction, [Values] bool add)
    {
        var random = new Random(direction);
        var matrix = new BandMatrix(direction);
        for (int trial = 0; trial < 400; trial++)
        {
            (int rows, int columns, int width) = (random.Next(1, 30), random.Next(1, 20), random.Next(1, 60));
            double[,] dense = Fill(matrix, rows, columns, random);

            // Small integers make the sums exact; the NaNs beyond the source must not reach the result.
            double[] source = [.. Numbers(columns * width), .. Enumerable.Repeat(double.NaN, Slack)];
            double[] target = [.. Numbers((rows * width) + Slack)], expected = [.. target];
            for (int row = 0; row < rows; row++)
            {
                for (int v = 0; v < width; v++)
                {
                    ref double entry = ref expected[direction == 0 ? (v * rows) + row : (row * width) + v];
                    if (!add) entry = 0;
                    for (int k = 0; k < columns; k++)
                        entry += dense[row, k] * source[direction == 0 ? (v * columns) + k : (k * width) + v];
                }
            }

            fixed (double* input = source, output = target)
            {
                if (direction == 0) matrix.MultiplyLines(input, width, output, add);
                else matrix.MultiplyPlanes(input, 1, width, output, add);
            }

            Assert.That(target, Is.EqualTo(expected).AsCollection, $"{rows} by {columns}, width {width}");
        }

        IEnumerable<double> Numbers(int count) => Enumerable.Range(0, count).Select(_ => (double)random.Next(-9, 10));
    }

    [Test]
    public unsafe void LeavesAloneTheRowsThatItsOrderLeavesOut([Values(1, 8, 13, 24, 31, 50)] int width)
    {
        const int Rows = 11, Columns = 7;
        int[] order = [9, 2, 3, 10, 0, 5];
        var matrix = new BandMatrix(direction: 2);
        double[,] dense = Fill(matrix, Rows, Columns, new Random(width), order);
        double[] source = [.. Enumerable.Range(0, (Columns * width) + Slack).Select(n => (double)n)];
        double[] target = [.. Enumerable.Repeat(0.5, (Rows * width) + Slack)], expected = [.. target];
        foreach (int row in order)
            for (int v = 0; v < width; v++)
                expected[(row * width) + v] = Enumerable.Range(0, Columns).Sum(k => dense[row, k] * source[(k * width) + v]);

        fixed (double* input = source, output = target) matrix.MultiplyPlanes(input, 1, width, output);

        Assert.That(target, Is.EqualTo(expected).AsCollection);
    }

    private static double[,] Fill(BandMatrix matrix, int rows, int columns, Random random, int[]? order = null)
    {
        double[,] dense = new double[rows, columns];
        var ranges = new (int First, int End)[rows];
        matrix.Reset(rows, columns);
        for (int row = 0; row < rows; row++)
        {
            int first = random.Next(columns);
            ranges[row] = (first, random.Next(first, columns + 1));
            matrix.SetRange(row, first, ranges[row].End);
        }

        if (order is not null) matrix.SetOrder(order);
        matrix.Pack();
        foreach (int row in order ?? Enumerable.Range(0, rows))
            for (int k = ranges[row].First; k < ranges[row].End; k++) matrix[row, k] = dense[row, k] = random.Next(-9, 10);
        return dense;
    }
}
