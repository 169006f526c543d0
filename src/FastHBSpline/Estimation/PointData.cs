using FastHBSpline.Geometry;
using FastHBSpline.Problems;

namespace FastHBSpline.Estimation;

/// <summary>Some points of one patch, at which the checks of a problem's data evaluate its fields.</summary>
internal sealed class PointData
{
    private readonly double[] x, y, z;

    public PointData(MapValue[] maps)
    {
        Maps = maps;
        (x, y, z) = (new double[maps.Length], new double[maps.Length], new double[maps.Length]);
        for (int n = 0; n < maps.Length; n++) (x[n], y[n], z[n]) = maps[n].Point;
    }

    public MapValue[] Maps { get; }

    public int Count => Maps.Length;

    public static int CountPerPatch(ResolvedProblem problem) => Math.Clamp(1024 / problem.Patches.Length, 8, 256);

    /// <summary>Points that fill a patch evenly, or one of its sides, but lie on no grid: Roberts's additive sequence.</summary>
    /// <param name="patch">The patch.</param>
    /// <param name="count">How many.</param>
    /// <param name="side">The side, if any.</param>
    /// <param name="inset">How far inside that side they lie, in the parameter.</param>
    public static PointData Scatter(Patch patch, int count, PatchSide? side = null, double inset = 0)
    {
        var maps = new MapValue[count];
        for (int n = 0; n < count; n++)
        {
            var parameter = new Point3(
                (n + 1) * 0.8191725134 % 1, (n + 1) * 0.6710436067 % 1, patch.Dimension == 3 ? (n + 1) * 0.5497004779 % 1 : 0);
            maps[n] = patch.Map(side is { } on ? parameter.With(on.Direction, on.IsUpper ? 1 - inset : inset) : parameter);
        }

        return new PointData(maps);
    }

    /// <summary>The map at the middle of a cell, with the cell's edges in the place of the Jacobian's columns.</summary>
    public static MapValue Centre(Space space, Cell cell)
    {
        var grid = space.Layers[cell.Level][cell.Patch - 1].Grid;
        MapValue map = space.Domain.Patches[cell.Patch - 1].Map(
            new Point3(grid[0].Position(cell.I, 0.5), grid[1].Position(cell.J, 0.5),
            space.Dimension == 3 ? grid[2].Position(cell.K, 0.5) : 0));
        return new MapValue(
            map.Point, grid[0].Width(cell.I) * map.Du, grid[1].Width(cell.J) * map.Dv, grid[2].Width(cell.K) * map.Dw);
    }

    /// <summary>
    /// The least diffusion found; of a tensor, 1 / trace(A⁻¹), which is within the factor d of its least eigenvalue.
    /// </summary>
    public static double LeastDiffusion(ResolvedProblem problem)
    {
        double least = double.PositiveInfinity;
        for (int p = 0; p < problem.Patches.Length; p++)
        {
            Field[] fields = problem.Patches[p].Diffusion;
            if (fields is [{ ConstantValue: { } constant }])
            {
                least = Math.Min(least, constant);
                continue;
            }

            Point3[][] rows = Scatter(problem.Domain.Patches[p], CountPerPatch(problem)).DiffusionRows(fields, problem.Dimension);
            for (int n = 0; n < rows[0].Length; n++)
            {
                (Point3 a, Point3 b, Point3 c) = (rows[0][n], rows[1][n], rows[2][n]);
                least = Math.Min(least, fields.Length == 1 ? a.X
                    : problem.Dimension == 2 ? a.Cross(b).Z / (a.X + b.Y)
                    : a.Dot(b.Cross(c)) / (b.Cross(c).X + c.Cross(a).Y + a.Cross(b).Z));
            }
        }

        return Math.Max(least, 0);
    }

    public double[] Values(Field field)
    {
        double[] values = new double[Count];
        if (field.ConstantValue is { } constant) Array.Fill(values, constant);
        else field.Evaluate(x, y, z, values);
        return values;
    }

    public Point3[] Vectors(Field[] components)
    {
        var vectors = new Point3[Count];
        for (int m = 0; m < components.Length; m++)
        {
            double[] values = Values(components[m]);
            for (int n = 0; n < Count; n++) vectors[n] = vectors[n].With(m, values[n]);
        }

        return vectors;
    }

    /// <summary>The three rows of A, each at every point. In 2D the third is zero.</summary>
    public Point3[][] DiffusionRows(Field[] diffusion, int dimension)
    {
        var rows = new Point3[3][];
        for (int i = 0; i < 3; i++)
        {
            var row = new Field[i < dimension ? dimension : 0];
            for (int j = 0; j < row.Length; j++)
                row[j] = diffusion.Length > 1 ? diffusion[PatchEquation.TriangleIndex(i, j, dimension)] : i == j ? diffusion[0]
                    : 0;
            rows[i] = Vectors(row);
        }

        return rows;
    }
}
