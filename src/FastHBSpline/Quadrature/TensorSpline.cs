using FastHBSpline.Numerics;

namespace FastHBSpline.Quadrature;

/// <summary>
/// A tensor-product spline on a block, evaluated by sum factorisation: along x and y once for the block, and along z for
/// each plane of points.
/// </summary>
internal sealed unsafe class TensorSpline(AxisBasis[] basis)
{
    private readonly Scratch<double> coefficients = new(), lines = new();
    private readonly Scratch<double>?[] planes = new Scratch<double>?[9];
    private int ready;

    /// <summary>The functions that the coefficients belong to.</summary>
    public IndexBox Functions => new(basis[0].Functions, basis[1].Functions, basis[2].Functions);

    /// <summary>Starts a new spline in the present basis, and returns its coefficients for the caller to fill.</summary>
    public Span<double> Begin()
    {
        ready = 0;
        return coefficients.Span(Functions.Volume);
    }

    /// <summary>A derivative on a plane of points.</summary>
    public Channel At(int plane, Derivative derivative, PointAlgebra algebra)
    {
        (AxisBasis x, AxisBasis y, AxisBasis z) = (basis[0], basis[1], basis[2]);
        if (derivative.X >= x.Order || derivative.Y >= y.Order || derivative.Z >= z.Order) return 0;
        int slot = (3 * derivative.Y) + derivative.X, size = Simd.Pad(x.Points * y.Points);
        if ((ready & (1 << slot)) == 0)
        {
            ready |= 1 << slot;
            double* target = (planes[slot] ??= new Scratch<double>()).Reserve(z.Functions.Count * size);
            double* alongX = lines.Reserve(y.Functions.Count * x.Points);
            for (int k = 0; k < z.Functions.Count; k++)
            {
                x.ToPoints(derivative.X).MultiplyLines(coefficients.Pointer + (k * y.Functions.Count * x.Functions.Count), y.Functions.Count, alongX);
                y.ToPoints(derivative.Y).MultiplyPlanes(alongX, 1, x.Points, target + (k * size));
            }
        }

        (int cell, int g) = Math.DivRem(plane, z.PointsPerCell);
        Span<Product> terms = stackalloc Product[z.Order];
        for (int a = 0; a < z.Order; a++) terms[a] = new Channel(planes[slot]!.Pointer + ((z.First(cell) + a) * size), z.Values(cell, derivative.Z, a)[g]);
        return algebra.Sum(terms);
    }
}
