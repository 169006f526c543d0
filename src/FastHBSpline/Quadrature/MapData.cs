using FastHBSpline.Geometry;

namespace FastHBSpline.Quadrature;

/// <summary>A patch's map, in the form that the sweep evaluates.</summary>
internal sealed class MapData
{
    // Control points within this share of the patch's size of an affine net differ from it by rounding alone.
    private const double AffineTolerance = 1e-15;

    public MapData(Patch patch)
    {
        Patch = patch;
        int d = patch.Dimension, count = patch.Points.Length / d;
        Origin = [patch.Points[0], patch.Points[1], d == 3 ? patch.Points[2] : 0];
        Handedness = patch.Handedness();
        Components = new double[patch.Weights is null ? d : d + 1][];
        for (int m = 0; m < d; m++)
        {
            Components[m] = new double[count];
            for (int n = 0; n < count; n++) Components[m][n] = (patch.Points[(n * d) + m] - Origin[m]) * (patch.Weights?[n] ?? 1);
        }

        if (patch.Weights is not null) Components[d] = patch.Weights;
        else Jacobian = AffineJacobian();
        foreach (double coordinate in patch.Points) Magnitude = Math.Max(Magnitude, Math.Abs(coordinate));
    }

    public Patch Patch { get; }

    /// <summary>The first control point. Measuring from it keeps the Jacobian accurate far from zero.</summary>
    public double[] Origin { get; }

    /// <summary>The weighted coordinates of the control points, measured from the origin, and then any weights.</summary>
    public double[][] Components { get; }

    /// <summary>The sign of det J.</summary>
    public int Handedness { get; }

    /// <summary>The largest coordinate, which sets the rounding of a point.</summary>
    public double Magnitude { get; }

    /// <summary>∂x_m/∂ξ_a at 3a + m if the map is affine, else null.</summary>
    public double[]? Jacobian { get; }

    public static MapData[] Of(Domain domain) => [.. domain.Patches.Select(patch => new MapData(patch))];

    // A B-spline map is affine if its control points are the affine image of the Greville abscissae.
    private double[]? AffineJacobian()
    {
        int d = Patch.Dimension;
        double[] jacobian = new double[9];
        jacobian[8] = 1;
        for (int m = 0; m < d; m++)
        {
            double size = 0;
            for (int a = 0, step = 1; a < d; step *= Patch.Counts[a++])
                size += Math.Abs(jacobian[(3 * a) + m] = Components[m][step * (Patch.Counts[a] - 1)]);
            for (int n = 0; n < Components[m].Length; n++)
            {
                double expected = 0;
                for (int a = 0, rest = n; a < d; rest /= Patch.Counts[a++])
                    for (int k = 1; k <= Patch.Degrees[a]; k++)
                        expected += jacobian[(3 * a) + m] * Patch.Knots[a][(rest % Patch.Counts[a]) + k] / Patch.Degrees[a];
                if (Math.Abs(Components[m][n] - expected) > AffineTolerance * size) return null;
            }
        }

        return jacobian;
    }
}
