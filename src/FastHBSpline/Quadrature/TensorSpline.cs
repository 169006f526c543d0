using FastHBSpline.Numerics;

namespace FastHBSpline.Quadrature;

/// <summary>
/// A tensor-product spline on a block, evaluated by sum factorisation: along x and z once for the block, and along y for
/// each plane of points.
/// </summary>
internal sealed unsafe class TensorSpline(AxisBasis[] basis)
{
    private readonly Scratch<double> coefficients = new();

    // For each derivative along x: first [k][j][x point], and then [plane][j][x point] for each derivative along z.
    private readonly Scratch<double>?[] partial = new Scratch<double>?[3 * 4];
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
        int size = y.Functions.Count * x.Points;
        if (IsNew(4 * derivative.X, z.Functions.Count * size, out double* afterX))
            x.ToPoints(derivative.X).MultiplyLines(coefficients.Pointer, z.Functions.Count * y.Functions.Count, afterX);
        if (IsNew((4 * derivative.X) + 1 + derivative.Z, z.Points * size, out double* afterZ))
            z.ToPoints(derivative.Z).MultiplyPlanes(afterX, 1, size, afterZ);
        double* values = algebra.Take();
        y.ToPoints(derivative.Y).MultiplyPlanes(afterZ + (plane * size), 1, x.Points, values);
        return new Channel(values);
    }

    private bool IsNew(int slot, int size, out double* array)
    {
        bool isNew = (ready & (1 << slot)) == 0;
        ready |= 1 << slot;
        array = (partial[slot] ??= new Scratch<double>()).Reserve(size);
        return isNew;
    }
}
