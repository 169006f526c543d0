using FastHBSpline.Numerics;

namespace FastHBSpline.Quadrature;

/// <summary>Gauss sums against each tensor-product function of a block: the transpose of <see cref="TensorSpline"/>.</summary>
internal sealed unsafe class TensorIntegral(AxisBasis[] basis)
{
    private readonly Scratch<double> lines = new();
    private readonly Scratch<double>[] planes = [new(), new(), new()];
    private readonly Scratch<bool> touched = new();

    /// <summary>The functions that the sums belong to.</summary>
    public IndexBox Functions => new(basis[0].Functions, basis[1].Functions, basis[2].Functions);

    private int PlaneSize => Simd.Pad(basis[0].Points * basis[1].Points);

    /// <summary>Starts the sums from zero, in the present basis.</summary>
    public void Begin() => touched.Zeros(planes.Length * basis[2].Functions.Count);

    /// <summary>Adds a plane of weighted values, tested with the functions or with their derivative along a direction.</summary>
    public void Add(int plane, Channel values, PointAlgebra algebra, int direction = Derivative.None)
    {
        if (values.IsZero) return;
        AxisBasis z = basis[2];
        int slot = (direction + 1) % 3;
        double* sums = planes[slot].Reserve(z.Functions.Count * PlaneSize);
        (int cell, int g) = Math.DivRem(plane, z.PointsPerCell);
        for (int a = 0; a < z.Order; a++)
        {
            int k = z.First(cell) + a;
            ref bool started = ref touched.Pointer[(k * planes.Length) + slot];
            double* sum = sums + (k * PlaneSize);
            algebra.Store(sum, new Channel(sum, started ? 1 : 0), z.Values(cell, direction == 2 ? 1 : 0, a)[g] * values);
            started = true;
        }
    }

    /// <summary>The sums, as a dense array over <see cref="Functions"/>.</summary>
    public double[] Finish()
    {
        (AxisBasis x, AxisBasis y) = (basis[0], basis[1]);
        int area = x.Functions.Count * y.Functions.Count;
        double[] result = new double[Functions.Volume + Simd.MaxLanes];
        double* alongY = lines.Reserve(y.Functions.Count * x.Points);
        fixed (double* target = result)
        {
            for (int k = 0; k < basis[2].Functions.Count; k++)
            {
                for (int slot = 0; slot < planes.Length; slot++)
                {
                    if (!touched.Pointer[(k * planes.Length) + slot]) continue;
                    y.ToFunctions(slot == 2 ? 1 : 0).MultiplyPlanes(planes[slot].Pointer + (k * PlaneSize), 1, x.Points, alongY);
                    x.ToFunctions(slot == 1 ? 1 : 0).MultiplyLines(alongY, y.Functions.Count, target + (k * area), add: true);
                }
            }
        }

        return result;
    }
}
