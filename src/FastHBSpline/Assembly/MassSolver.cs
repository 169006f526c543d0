using FastHBSpline.Numerics;

namespace FastHBSpline.Assembly;

/// <summary>
/// Solves with a boundary mass matrix to rounding, by conjugate gradients with an incomplete Cholesky factor M ≈ U Uᵀ. The
/// factor eliminates the finest level first, and is exact on the functions of one level of one side.
/// </summary>
internal sealed class MassSolver
{
    private const double Tolerance = 1e-16;
    private const int MaxIterations = 20_000;

    private readonly CsrMatrix matrix;
    private readonly int[] starts, columns;
    private readonly double[] upper, factor, diagonal, pivots;

    public MassSolver(CsrMatrix matrix)
    {
        this.matrix = matrix;
        ReadOnlySpan<int> rowStarts = matrix.RowStarts.Span, allColumns = matrix.Columns.Span;
        ReadOnlySpan<double> values = matrix.Values.Span;
        (starts, diagonal, pivots) = (new int[matrix.Rows + 1], new double[matrix.Rows], new double[matrix.Rows]);
        (columns, upper, factor) = (new int[values.Length / 2], new double[values.Length / 2], new double[values.Length / 2]);
        for (int row = 0, count = 0; row < matrix.Rows; starts[++row] = count)
        {
            for (int k = rowStarts[row]; k < rowStarts[row + 1]; k++)
            {
                if (allColumns[k] == row) diagonal[row] = values[k];
                if (allColumns[k] <= row || values[k] == 0) continue;
                (columns[count], upper[count]) = (allColumns[k], values[k]);
                count++;
            }

            if (!(diagonal[row] > 0)) throw Singular();
        }

        // An incomplete factorisation may break down; a large enough shift of the diagonal always cures that.
        double shift = 0;
        while (!TryFactor(shift)) shift = Math.Max(1e-6, 10 * shift);
    }

    public double[] Solve(double[] load, Workers workers)
    {
        int n = load.Length;
        double[] x = new double[n], residual = [.. load], direction = new double[n], z = new double[n], product = new double[n];
        double goal = Tolerance * Largest(load), previous = 1;
        for (int iteration = 0; Largest(residual) > goal; iteration++)
        {
            Precondition(residual, z);
            double current = Dot(residual, z);
            for (int i = 0; i < n; i++) direction[i] = z[i] + (current / previous * direction[i]);
            matrix.Multiply(direction, product, workers);
            double step = current / Dot(direction, product);
            if (iteration == MaxIterations || !(step > 0 && double.IsFinite(step))) throw Singular();
            for (int i = 0; i < n; i++) (x[i], residual[i]) = (x[i] + (step * direction[i]), residual[i] - (step * product[i]));
            previous = current;
        }

        return x;
    }

    private static InvalidInputException Singular() =>
        new("The Dirichlet data cannot be projected, because the sides' mass matrix is singular. Use more quadrature points.")
        { Key = "space.quadrature" };

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++) sum += a[i] * b[i];
        return sum;
    }

    // Dividing by the diagonal gives each level the same say, however small its functions.
    private double Largest(double[] residual)
    {
        double largest = 0;
        for (int i = 0; i < residual.Length; i++) largest = Math.Max(largest, Math.Abs(residual[i]) / diagonal[i]);
        return largest;
    }

    private bool TryFactor(double shift)
    {
        double[] dense = new double[matrix.Rows];
        for (int row = matrix.Rows - 1; row >= 0; row--)
        {
            double pivot = diagonal[row] * (1 + shift);
            for (int k = starts[row + 1] - 1; k >= starts[row]; k--)
            {
                int column = columns[k];
                dense[column] = factor[k] = (upper[k] - RowTimes(column, dense)) * pivots[column];
                pivot -= factor[k] * factor[k];
            }

            for (int k = starts[row]; k < starts[row + 1]; k++) dense[columns[k]] = 0;
            if (!(pivot > 1e-13 * diagonal[row])) return false;
            pivots[row] = 1 / Math.Sqrt(pivot);
        }

        return true;
    }

    private void Precondition(double[] residual, double[] z)
    {
        for (int row = z.Length - 1; row >= 0; row--) z[row] = (residual[row] - RowTimes(row, z)) * pivots[row];
        for (int row = 0; row < z.Length; row++)
        {
            double value = z[row] *= pivots[row];
            for (int k = starts[row]; k < starts[row + 1]; k++) z[columns[k]] -= factor[k] * value;
        }
    }

    private double RowTimes(int row, double[] vector)
    {
        double sum = 0;
        for (int k = starts[row], end = starts[row + 1]; k < end; k++) sum += factor[k] * vector[columns[k]];
        return sum;
    }
}
