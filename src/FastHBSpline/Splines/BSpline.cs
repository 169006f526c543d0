using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Splines;

/// <summary>
/// The p + 1 B-splines that do not vanish on a knot span, with their derivatives, by the Cox-de Boor recurrence.
/// Only the 2p knots around the span matter: the span runs from <c>knots[p - 1]</c> to <c>knots[p]</c>.
/// </summary>
internal static unsafe class BSpline
{
    /// <summary>In a clamped knot vector, the first function that does not vanish at x. Its 2p knots start one further.</summary>
    public static int FirstFunction(ReadOnlySpan<double> knots, int degree, double x)
    {
        int low = degree, high = knots.Length - degree - 2;
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            if (knots[middle] <= x) low = middle;
            else high = middle - 1;
        }

        return low - degree;
    }

    /// <summary>At one point. Derivative k of function a goes to <c>results[k (p + 1) + a]</c>.</summary>
    public static void Evaluate(ReadOnlySpan<double> knots, double x, int derivatives, Span<double> results)
    {
        int degree = knots.Length / 2;
        ArgumentOutOfRangeException.ThrowIfLessThan(results.Length, (derivatives + 1) * (degree + 1));
        fixed (double* t = knots, output = results) Evaluate<LanesScalar>(t, degree, &x, 1, derivatives, output, 1);
    }

    /// <summary>
    /// At many points of one span. Derivative k of function a at point g goes to <c>results[(k (p + 1) + a) stride + g]</c>.
    /// The points and the stride are padded to <see cref="Simd.MaxLanes"/>.
    /// </summary>
    public static void Evaluate(double* knots, int degree, double* x, int count, int derivatives, double* results, int stride)
    {
        if (Simd.Use512) Evaluate<Lanes512>(knots, degree, x, count, derivatives, results, stride);
        else Evaluate<LanesNative>(knots, degree, x, count, derivatives, results, stride);
    }

    [MethodImpl(Simd.Kernel)]
    public static void Evaluate<TV>(double* knots, int degree, double* points, int count, int derivatives,
        double* results, int stride)
        where TV : struct, ILanes<TV>
    {
        int order = degree + 1;
        for (int g = 0; g < count; g += TV.Count)
        {
            TV x = TV.Load(points + g);
            for (int k = 0; k <= derivatives; k++)
            {
                // Derivative k comes from the values of degree p - k, by k differencing steps.
                double* row = results + (k * order * stride) + g;
                TV.Broadcast(k <= degree ? 1 : 0).Store(row);
                for (int j = 1; j <= degree; j++)
                {
                    bool difference = j > degree - k;
                    TV carried = default;
                    for (int a = 0; a < j; a++)
                    {
                        double left = knots[degree - j + a], right = knots[degree + a];
                        TV share = TV.Load(row + (a * stride)) * TV.Broadcast(1 / (right - left));
                        TV falling = difference ? TV.Broadcast(-j) : TV.Broadcast(right) - x;
                        TV rising = difference ? TV.Broadcast(j) : x - TV.Broadcast(left);
                        TV.MultiplyAdd(falling, share, carried).Store(row + (a * stride));
                        carried = rising * share;
                    }

                    carried.Store(row + (j * stride));
                }
            }
        }
    }

    /// <summary>
    /// The blossoms of the span's p + 1 B-splines at p arguments. With the inner knots of a finer B-spline whose support
    /// meets the span, they are its coefficients in the two-scale relations of these B-splines (the Oslo algorithm).
    /// </summary>
    public static void Blossom(ReadOnlySpan<double> knots, ReadOnlySpan<double> arguments, Span<double> results)
    {
        int degree = arguments.Length;
        results[0] = 1;
        for (int j = 1; j <= degree; j++)
        {
            double x = arguments[j - 1], carried = 0;
            for (int a = 0; a < j; a++)
            {
                double left = knots[degree - j + a], right = knots[degree + a], share = results[a] / (right - left);
                results[a] = carried + ((right - x) * share);
                carried = (x - left) * share;
            }

            results[j] = carried;
        }
    }
}
