using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// M = Lᵀ U for a small dense matrix, without pivoting. L and U are upper triangular and share their diagonal, so for a
/// symmetric M they are the same array and this is Cholesky's method. Arrays are by rows; below the diagonal they hold junk.
/// </summary>
internal static unsafe class DenseFactor
{
    /// <summary>Rows are eliminated this many at a time. The order of the matrix is a multiple of it.</summary>
    public const int Panel = 6;

    /// <summary>A pivot below this share of its diagonal entry is rounding noise, or comes from an indefinite matrix.</summary>
    private const double SmallestPivot = 1e-13;

    /// <summary>A row length with room for the kernel's overshoot. An odd number of cache lines avoids aliasing.</summary>
    public static int Stride(int columns) => (Simd.Pad(columns) + Simd.MaxLanes) | Simd.MaxLanes;

    /// <summary>
    /// Turns M in <paramref name="upper"/> and Mᵀ in <paramref name="lower"/> into U and L. The diagonal of M must be 1 in size.
    /// An unknown whose pivot fails is cut off from the later ones, so there always is a factor.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    public static void Factor<TV>(double* upper, double* lower, int order, int stride) where TV : struct, ILanes<TV>
    {
        for (int top = 0; top < order; top += Panel)
        {
            int from = top & -Simd.MaxLanes;
            nint panel = (nint)top * stride;
            Subtract<TV>(upper + panel + from, order - from, lower + top, 1, stride, upper + from, top, stride);
            if (lower != upper)
                Subtract<TV>(lower + panel + from, order - from, upper + top, 1, stride, lower + from, top, stride);

            for (int i = top; i < top + Panel; i++)
            {
                double* u = upper + ((nint)i * stride), l = lower + ((nint)i * stride);
                double pivot = u[i];
                for (int k = 0; k < i - top; k++) pivot -= lower[panel + (k * stride) + i] * upper[panel + (k * stride) + i];

                double scale = pivot > SmallestPivot ? 1 / Math.Sqrt(pivot) : 0;
                FinishRow<TV>(u + from, order - from, lower + panel + i, stride, upper + panel + from, i - top, stride, scale);
                if (lower != upper)
                    FinishRow<TV>(l + from, order - from, upper + panel + i, stride, lower + panel + from, i - top, stride,
                        scale);
                u[i] = l[i] = scale > 0 ? pivot * scale : 1;
            }
        }
    }

    /// <summary>Overwrites X, of <paramref name="order"/> rows, with U⁻¹ X.</summary>
    [MethodImpl(Simd.Kernel)]
    public static void SolveUpper<TV>(double* upper, int order, int stride, double* x, int columns, int xStride)
        where TV : struct, ILanes<TV>
    {
        for (int end = order; end > 0; end -= Panel)
        {
            int top = end - Panel;
            double* panel = upper + ((nint)top * stride);
            Subtract<TV>(x + ((nint)top * xStride), columns, panel + end, stride, 1, x + ((nint)end * xStride), order - end,
                xStride);
            for (int i = end - 1; i >= top; i--)
            {
                double* u = upper + ((nint)i * stride) + i, row = x + ((nint)i * xStride);
                FinishRow<TV>(row, columns, u + 1, 1, row + xStride, end - 1 - i, xStride, 1 / *u);
            }
        }
    }

    /// <summary>row = scale · (row − Σ factors[k · step] · rows[k]).</summary>
    [MethodImpl(Simd.Inline)]
    private static void FinishRow<TV>(
        double* row, int columns, double* factors, nint step, double* rows, int depth, nint stride, double scale)
        where TV : struct, ILanes<TV>
    {
        for (int j = 0; j < columns; j += 2 * TV.Count)
        {
            TV left = default, right = default;
            for (int k = 0; k < depth; k++)
            {
                TV factor = TV.Broadcast(factors[k * step]);
                left = TV.MultiplyAdd(factor, TV.Load(rows + (k * stride) + j), left);
                right = TV.MultiplyAdd(factor, TV.Load(rows + (k * stride) + j + TV.Count), right);
            }

            ((TV.Load(row + j) - left) * TV.Broadcast(scale)).Store(row + j);
            ((TV.Load(row + j + TV.Count) - right) * TV.Broadcast(scale)).Store(row + j + TV.Count);
        }
    }

    /// <summary>
    /// target[i] −= Σ factors[i · rowStep + k · depthStep] · rows[k] for the rows i of one panel: the product that takes
    /// nearly all the time. Six rows by two vectors fill the sixteen registers of the narrowest CPU.
    /// </summary>
    [MethodImpl(Simd.Kernel | MethodImplOptions.NoInlining)]
    private static void Subtract<TV>(
        double* target, int columns, double* factors, nint rowStep, nint depthStep, double* rows, int depth, nint stride)
        where TV : struct, ILanes<TV>
    {
        for (int j = 0; j < columns; j += 2 * TV.Count)
        {
            TV a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, a5 = default;
            TV b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default;
            double* row = rows + j, near = factors, far = factors + (3 * rowStep);
            for (int k = depth; k > 0; k--, row += stride, near += depthStep, far += depthStep)
            {
                TV a = TV.Load(row), b = TV.Load(row + TV.Count), f = TV.Broadcast(*near);
                a0 = TV.MultiplyAdd(f, a, a0); b0 = TV.MultiplyAdd(f, b, b0); f = TV.Broadcast(near[rowStep]);
                a1 = TV.MultiplyAdd(f, a, a1); b1 = TV.MultiplyAdd(f, b, b1); f = TV.Broadcast(near[2 * rowStep]);
                a2 = TV.MultiplyAdd(f, a, a2); b2 = TV.MultiplyAdd(f, b, b2); f = TV.Broadcast(*far);
                a3 = TV.MultiplyAdd(f, a, a3); b3 = TV.MultiplyAdd(f, b, b3); f = TV.Broadcast(far[rowStep]);
                a4 = TV.MultiplyAdd(f, a, a4); b4 = TV.MultiplyAdd(f, b, b4); f = TV.Broadcast(far[2 * rowStep]);
                a5 = TV.MultiplyAdd(f, a, a5); b5 = TV.MultiplyAdd(f, b, b5);
            }

            Reduce(target + j, a0, b0);
            Reduce(target + stride + j, a1, b1);
            Reduce(target + (2 * stride) + j, a2, b2);
            Reduce(target + (3 * stride) + j, a3, b3);
            Reduce(target + (4 * stride) + j, a4, b4);
            Reduce(target + (5 * stride) + j, a5, b5);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Reduce<TV>(double* target, TV left, TV right) where TV : struct, ILanes<TV>
    {
        (TV.Load(target) - left).Store(target);
        (TV.Load(target + TV.Count) - right).Store(target + TV.Count);
    }
}
