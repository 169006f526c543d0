using FastHBSpline.Numerics;

namespace FastHBSpline.Quadrature;

/// <summary>Gauss sums against each tensor-product function of a block: the transpose of <see cref="TensorSpline"/>.</summary>
internal sealed unsafe class TensorIntegral(AxisBasis[] basis)
{
    // After y, as [plane][j][x point]: the sums that need no further derivative, one along x, and one along z.
    private readonly Scratch<double>[] afterY = [new(), new(), new()];
    private readonly Scratch<double> afterZ = new();
    private int started;

    /// <summary>The functions that the sums belong to.</summary>
    public IndexBox Functions => new(basis[0].Functions, basis[1].Functions, basis[2].Functions);

    private int PlaneSize => basis[1].Functions.Count * basis[0].Points;

    /// <summary>Starts the sums from zero, in the present basis.</summary>
    public void Begin() => started = 0;

    /// <summary>Adds a plane of weighted values, tested with the functions or with their derivative along a direction.</summary>
    public void Add(int plane, Channel values, PointAlgebra algebra, int direction = Derivative.None)
    {
        if (values.IsZero) return;
        int slot = direction switch { 0 => 1, 2 => 2, _ => 0 };
        if ((started & (1 << slot)) == 0) afterY[slot].Zeros(basis[2].Points * PlaneSize);
        started |= 1 << slot;
        basis[1].ToFunctions(direction == 1 ? 1 : 0)
            .MultiplyPlanes(algebra.ToArray(values), 1, basis[0].Points, afterY[slot].Pointer + (plane * PlaneSize), add: true);
    }

    /// <summary>The sums, as a dense array over <see cref="Functions"/>.</summary>
    public double[] Finish()
    {
        (AxisBasis x, AxisBasis y, AxisBasis z) = (basis[0], basis[1], basis[2]);
        double[] result = new double[Functions.Volume + Simd.MaxLanes];
        double* lines = afterZ.Reserve(z.Functions.Count * PlaneSize);
        fixed (double* target = result)
        {
            for (int slot = 0; slot < afterY.Length; slot++)
            {
                if ((started & (1 << slot)) == 0) continue;
                z.ToFunctions(slot == 2 ? 1 : 0).MultiplyPlanes(afterY[slot].Pointer, 1, PlaneSize, lines);
                x.ToFunctions(slot == 1 ? 1 : 0).MultiplyLines(lines, z.Functions.Count * y.Functions.Count, target, add: true);
            }
        }

        return result;
    }
}
