using FastHBSpline.Expressions;
using FastHBSpline.Geometry;

namespace FastHBSpline.Problems;

/// <summary>Refuses a diffusion tensor whose two triangles differ, since the kernel reads only the upper one.</summary>
internal static class TensorSymmetry
{
    private const int Samples = 512;
    private const double Tolerance = 1e-10;

    /// <summary>
    /// Entries that are not the same formula, such as x*(y+1) and x*y+x, are compared at points all over the patch.
    /// </summary>
    public static void Require(Field upper, Field lower, Patch patch, int row, int column)
    {
        var graph = new Graph();
        if (graph.Import(upper.Expression) == graph.Import(lower.Expression)) return;

        double[][] points = SamplePoints(patch);
        double[] above = new double[Samples], below = new double[Samples];
        upper.Evaluate(points[0], points[1], points[2], above);
        lower.Evaluate(points[0], points[1], points[2], below);
        double allowed = Tolerance * above.Max(Math.Abs);
        for (int i = 0; i < Samples; i++)
        {
            if (Math.Abs(above[i] - below[i]) <= allowed) continue;
            string point = string.Join(", ", points[..patch.Dimension].Select(axis => Invariant($"{axis[i]:G6}")));
            throw ResolvedProblem.Error(upper.Key!, Invariant(
                $"the tensor must be symmetric, but at the point ({point}) entry ({row + 1}, {column + 1}) is {above[i]:G12}")
                + Invariant($" and entry ({column + 1}, {row + 1}) is {below[i]:G12}."));
        }
    }

    // Multiples of irrational numbers, modulo 1, spread evenly over the parameter box and avoid its sides.
    private static double[][] SamplePoints(Patch patch)
    {
        double[][] points = [new double[Samples], new double[Samples], new double[Samples]];
        for (int i = 0; i < Samples; i++)
        {
            int n = i + 1;
            double w = patch.Dimension == 3 ? n * Math.Sqrt(5) % 1 : 0;
            Point3 point = patch.Map(new Point3(n * Math.Sqrt(2) % 1, n * Math.Sqrt(3) % 1, w)).Point;
            for (int k = 0; k < patch.Dimension; k++) points[k][i] = point[k];
        }

        return points;
    }
}
