using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Quadrature;

/// <summary>Inverts a 3×3 matrix at each point of a plane in one pass, where sums of products would take twenty.</summary>
internal static unsafe class Inverse3
{
    /// <summary>
    /// Row a of the inverse is the cross product of the matrix's other two rows, over the determinant, which is returned.
    /// </summary>
    /// <param name="algebra">The plane.</param>
    /// <param name="matrix">Nine entries, by rows.</param>
    /// <param name="inverse">Receives the transpose of the inverse, by rows.</param>
    public static Channel Of(PointAlgebra algebra, ReadOnlySpan<Channel> matrix, Span<Channel> inverse)
    {
        double** entries = stackalloc double*[9];
        double* results = algebra.Take(10);
        int stride = Simd.Pad(algebra.Count);
        for (int n = 0; n < 9; n++)
        {
            entries[n] = algebra.ToArray(matrix[n]);
            inverse[n] = new Channel(results + (n * stride));
        }

        if (Simd.Use512) Invert<Lanes512>(entries, results, stride);
        else Invert<LanesNative>(entries, results, stride);
        return new Channel(results + (9 * stride));
    }

    [MethodImpl(Simd.Kernel)]
    private static void Invert<TV>(double** m, double* results, nint stride) where TV : struct, ILanes<TV>
    {
        for (nint i = 0; i < stride; i += TV.Count)
        {
            TV ux = TV.Load(m[0] + i), uy = TV.Load(m[1] + i), uz = TV.Load(m[2] + i);
            TV vx = TV.Load(m[3] + i), vy = TV.Load(m[4] + i), vz = TV.Load(m[5] + i);
            TV wx = TV.Load(m[6] + i), wy = TV.Load(m[7] + i), wz = TV.Load(m[8] + i);
            TV cx = (vy * wz) - (vz * wy), cy = (vz * wx) - (vx * wz), cz = (vx * wy) - (vy * wx);
            TV determinant = (ux * cx) + (uy * cy) + (uz * cz), r = TV.Broadcast(1) / determinant;
            double* result = results + i;
            (r * cx).Store(result);
            (r * cy).Store(result + stride);
            (r * cz).Store(result + (2 * stride));
            (r * ((wy * uz) - (wz * uy))).Store(result + (3 * stride));
            (r * ((wz * ux) - (wx * uz))).Store(result + (4 * stride));
            (r * ((wx * uy) - (wy * ux))).Store(result + (5 * stride));
            (r * ((uy * vz) - (uz * vy))).Store(result + (6 * stride));
            (r * ((uz * vx) - (ux * vz))).Store(result + (7 * stride));
            (r * ((ux * vy) - (uy * vx))).Store(result + (8 * stride));
            determinant.Store(result + (9 * stride));
        }
    }
}
