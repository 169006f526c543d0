using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>The dense mass and stiffness matrices of a range of 1D B-splines, and the solutions of K q = λ M q.</summary>
internal sealed class AxisModes
{
    /// <summary>Row m is eigenvector m, with qᵀ M q = 1.</summary>
    private readonly double[] modes;

    public AxisModes(Axis axis, Interval functions)
    {
        int n = Size = functions.Count, order = axis.Degree + 1;
        (Mass, Stiffness, modes, Eigenvalues) = (new double[n * n], new double[n * n], new double[n * n], new double[n]);
        GaussRule rule = GaussRule.Legendre(order);
        double[] knots = new double[2 * axis.Degree], values = new double[2 * order];
        Interval cells = axis.Support(functions);
        for (long cell = cells.Start; cell < cells.End; cell++)
        {
            axis.LocalKnots(cell, knots);
            int first = (int)(axis.FirstFunction(cell) - functions.Start), from = Math.Max(0, -first),
                to = Math.Min(order, n - first);
            for (int g = 0; g < rule.Count; g++)
            {
                double weight = rule.Weights[g] * axis.Width(cell);
                BSpline.Evaluate(knots, rule.Nodes[g] * axis.Width(cell), 1, values);
                for (int a = from; a < to; a++)
                {
                    for (int b = from; b < to; b++)
                    {
                        Mass[((first + a) * n) + first + b] += weight * values[a] * values[b];
                        Stiffness[((first + a) * n) + first + b] += weight * values[order + a] * values[order + b];
                    }
                }
            }
        }
    }

    public int Size { get; }

    public double[] Mass { get; }

    public double[] Stiffness { get; }

    /// <summary>Known after <see cref="Diagonalise"/>.</summary>
    public double[] Eigenvalues { get; }

    /// <summary>Overwrites the lower triangle of a symmetric matrix with its Cholesky factor L.</summary>
    public static void Cholesky(double[] matrix, int n)
    {
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double sum = matrix[(i * n) + j];
                for (int k = 0; k < j; k++) sum -= matrix[(i * n) + k] * matrix[(j * n) + k];
                matrix[(i * n) + j] = j == i ? Math.Sqrt(sum) : sum / matrix[(j * n) + j];
            }
        }
    }

    /// <summary>x = L⁻¹ x.</summary>
    public static void SolveLower(double[] factor, Span<double> x)
    {
        for (int i = 0, n = x.Length; i < n; i++)
        {
            double sum = x[i];
            for (int k = 0; k < i; k++) sum -= factor[(i * n) + k] * x[k];
            x[i] = sum / factor[(i * n) + i];
        }
    }

    /// <summary>x = L⁻ᵀ x.</summary>
    public static void SolveUpper(double[] factor, Span<double> x)
    {
        for (int n = x.Length, i = n - 1; i >= 0; i--)
        {
            x[i] /= factor[(i * n) + i];
            for (int k = 0; k < i; k++) x[k] -= factor[(i * n) + k] * x[i];
        }
    }

    /// <summary>With M = L Lᵀ, turns L⁻¹ K L⁻ᵀ diagonal by Jacobi rotations.</summary>
    public void Diagonalise()
    {
        int n = Size;
        double[] factor = [.. Mass], matrix = [.. Stiffness];
        Cholesky(factor, n);
        for (int i = 0; i < n; i++) SolveLower(factor, matrix.AsSpan(i * n, n));
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < i; j++) (matrix[(i * n) + j], matrix[(j * n) + i]) = (matrix[(j * n) + i], matrix[(i * n) + j]);
        }

        for (int i = 0; i < n; i++) SolveLower(factor, matrix.AsSpan(i * n, n));
        for (int i = 0; i < n; i++) modes[(i * n) + i] = 1;

        // Convergence is quadratic, and takes about ten sweeps.
        for (int sweep = 0; sweep < 30 && Sweep(matrix, modes, n);) sweep++;
        for (int i = 0; i < n; i++)
        {
            Eigenvalues[i] = matrix[(i * n) + i];
            SolveUpper(factor, modes.AsSpan(i * n, n));
        }
    }

    /// <summary>Qᵀ, or Q if transposed, to act along a direction.</summary>
    public BandMatrix Pack(int direction, bool transpose)
    {
        var packed = new BandMatrix(direction);
        packed.Reset(Size, Size);
        for (int i = 0; i < Size; i++) packed.SetRange(i, 0, Size);
        packed.Pack();
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j < Size; j++) packed[i, j] = transpose ? modes[(j * Size) + i] : modes[(i * Size) + j];
        }

        return packed;
    }

    /// <returns>Whether any entry off the diagonal was worth a rotation.</returns>
    [MethodImpl(Simd.Kernel)]
    private static unsafe bool Sweep(double[] matrix, double[] vectors, int n)
    {
        bool rotated = false;
        fixed (double* a = matrix, v = vectors)
        {
            for (int p = 0; p < n; p++)
            {
                for (int q = p + 1; q < n; q++)
                {
                    double off = a[(p * n) + q], first = a[(p * n) + p], second = a[(q * n) + q];
                    if (Math.Abs(off) <= 1e-16 * (Math.Abs(first) + Math.Abs(second))) continue;
                    double theta = (second - first) / (2 * off),
                        t = Math.CopySign(1, theta) / (Math.Abs(theta) + Math.Sqrt((theta * theta) + 1));
                    double cos = 1 / Math.Sqrt((t * t) + 1), sin = t * cos;
                    Rotate(a + (p * n), a + (q * n), n, 1, cos, sin);
                    Rotate(a + p, a + q, n, n, cos, sin);
                    Rotate(v + (p * n), v + (q * n), n, 1, cos, sin);
                    a[(p * n) + q] = a[(q * n) + p] = 0;
                    rotated = true;
                }
            }
        }

        return rotated;
    }

    [MethodImpl(Simd.Inline)]
    private static unsafe void Rotate(double* x, double* y, int count, nint step, double cos, double sin)
    {
        for (; count > 0; count--, x += step, y += step) (*x, *y) = ((cos * *x) - (sin * *y), (sin * *x) + (cos * *y));
    }
}
