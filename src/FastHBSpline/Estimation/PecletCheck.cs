using FastHBSpline.Geometry;
using FastHBSpline.Problems;

namespace FastHBSpline.Estimation;

/// <summary>
/// Finds cells that are too long for the advection. Galerkin's method is not stabilised, so its solution may oscillate there.
/// </summary>
internal static class PecletCheck
{
    private const int BatchSize = 4096;

    public static string? Warning(ResolvedProblem problem, Space space)
    {
        if (problem.IsSymmetric) return null;
        (double worst, Point3 where, long count) = (1, default, 0);
        foreach (Cell[] batch in space.Cells.Chunk(BatchSize))
        {
            foreach (IGrouping<int, Cell> cells in batch.GroupBy(cell => cell.Patch))
            {
                PatchEquation equation = problem.Patches[cells.Key - 1];
                var points = new PointData([.. cells.Select(cell => PointData.Centre(space, cell))]);
                Point3[] advection = points.Vectors(equation.Advection!);
                Point3[][] rows = points.DiffusionRows(equation.Diffusion, space.Dimension);
                for (int n = 0; n < points.Count; n++)
                {
                    Point3 b = advection[n], flux = new(rows[0][n].Dot(b), rows[1][n].Dot(b), rows[2][n].Dot(b));
                    double peclet = Number(space, points.Maps[n], b, b.Dot(flux));
                    if (peclet > 1) count++;
                    if (peclet > worst) (worst, where) = (peclet, points.Maps[n].Point);
                }
            }
        }

        return count == 0 ? null
            : Invariant($"The advection is too strong for {count:#,0} of the last mesh's {space.CellCount:#,0} cells: ") +
              Invariant($"their Péclet number |b| h / (2 p A) exceeds 1, and is {worst:G3} at ") +
              $"{where.ToString(space.Dimension)}. The solution may oscillate unless the mesh resolves every layer.";
    }

    // h / p is measured along b: |b| p / h is the rate at which the flow crosses the cell's p parts in its quickest direction.
    private static double Number(Space space, MapValue cell, Point3 b, double bAb)
    {
        double rate = 0;
        for (int d = 0; d < space.Dimension; d++)
            rate = Math.Max(rate, space.Options.Degree[d] * Math.Abs(b.Dot(cell.ToPhysical(default(Point3).With(d, 1)))));
        return rate == 0 ? 0 : b.Dot(b) * b.Dot(b) / (2 * rate * bAb);
    }
}
