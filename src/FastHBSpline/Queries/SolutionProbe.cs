using FastHBSpline.Geometry;
using FastHBSpline.Numerics;
using FastHBSpline.Solutions;

namespace FastHBSpline.Queries;

/// <summary>A solution at one physical point.</summary>
internal readonly record struct Sample(Point3 Point, double Value, Point3 Gradient);

/// <summary>Evaluates a solution in the cell of a cursor. Each worker needs its own.</summary>
internal sealed class SolutionProbe
{
    private readonly LevelVectors levels;
    private readonly double[] coefficients;
    private Cell loaded;

    public SolutionProbe(Space space, LevelVectors levels)
    {
        (Cursor, this.levels) = (new CellCursor(space), levels);
        coefficients = new double[Cursor.Order(0) * Cursor.Order(1) * Cursor.Order(2)];
    }

    public CellCursor Cursor { get; }

    public double Value(Point3 fractions) => Parametric(fractions).Value;

    public Sample At(Point3 fractions)
    {
        MapValue map = Cursor.Map(fractions);
        var (value, slope) = Parametric(fractions);
        return new Sample(map.Point, value, Gradient(fractions, map, slope));
    }

    /// <summary>The samples at all points whose fractions are among <paramref name="nodes"/>; u runs fastest.</summary>
    public void AtGrid(ReadOnlySpan<double> nodes, Span<Sample> samples)
    {
        Patch patch = Cursor.Patch;
        int n = nodes.Length, layers = patch.Dimension == 3 ? n : 1;

        // A row for each direction and node: the space's B-splines, then the map's.
        int width = 0;
        for (int d = 0; d < 3; d++) width = Math.Max(width, 2 * Cursor.Order(d) + patch.BasisLength(d));
        Span<double> table = stackalloc double[3 * n * width];
        for (int d = 0; d < 3; d++)
            for (int g = 0; g < n; g++)
            {
                Cursor.Basis(d, nodes[g], Own(table, d, g));
                patch.Basis(Cursor.MapCell, d, Cursor.Grid[d].Position(Cursor.Index[d].Start, nodes[g]), OfMap(table, d, g));
            }

        for (int k = 0, next = 0; k < layers; k++)
            for (int j = 0; j < n; j++)
                for (int i = 0; i < n; i++)
                {
                    MapValue map = patch.Map(Cursor.MapCell, OfMap(table, 0, i), OfMap(table, 1, j), OfMap(table, 2, k));
                    var (value, slope) = Contract(Own(table, 0, i), Own(table, 1, j), Own(table, 2, k));
                    samples[next++] =
                        new Sample(map.Point, value, Gradient(new Point3(nodes[i], nodes[j], nodes[k]), map, slope));
                }

        Span<double> Own(Span<double> rows, int d, int g) => rows.Slice((d * n + g) * width, 2 * Cursor.Order(d));

        Span<double> OfMap(Span<double> rows, int d, int g) =>
            rows.Slice((d * n + g) * width + 2 * Cursor.Order(d), patch.BasisLength(d));
    }

    private Point3 Gradient(Point3 fractions, in MapValue map, Point3 slope)
    {
        if (!Cursor.IsSingular(map)) return map.ToPhysical(slope);
        Point3 inside = CellCursor.JustInside(fractions);
        return Cursor.Map(inside).ToPhysical(Parametric(inside).Slope);
    }

    /// <summary>The value, and the gradient in the patch's parameters.</summary>
    private (double Value, Point3 Slope) Parametric(Point3 fractions)
    {
        Span<double> u = stackalloc double[2 * Cursor.Order(0)];
        Span<double> v = stackalloc double[2 * Cursor.Order(1)];
        Span<double> w = stackalloc double[2 * Cursor.Order(2)];
        Cursor.Basis(0, fractions.X, u);
        Cursor.Basis(1, fractions.Y, v);
        Cursor.Basis(2, fractions.Z, w);
        return Contract(u, v, w);
    }

    private (double Value, Point3 Slope) Contract(ReadOnlySpan<double> u, ReadOnlySpan<double> v, ReadOnlySpan<double> w)
    {
        if (loaded != Cursor.Cell)
        {
            loaded = Cursor.Cell;
            IndexBox functions = Cursor.Grid.FunctionsOn(Cursor.Index);
            levels[loaded.Level, loaded.Patch - 1].Read(functions, coefficients);
        }
        int nu = u.Length / 2, nv = v.Length / 2, nw = w.Length / 2;
        (double value, Point3 slope) = (0, default);
        for (int k = 0, next = 0; k < nw; k++)
            for (int j = 0; j < nv; j++)
            {
                double row = 0, rowU = 0;
                for (int i = 0; i < nu; i++, next++)
                    (row, rowU) = (row + coefficients[next] * u[i], rowU + coefficients[next] * u[nu + i]);
                value += row * v[j] * w[k];
                slope += new Point3(rowU * v[j] * w[k], row * v[nv + j] * w[k], row * v[j] * w[nw + k]);
            }
        return (value, slope);
    }
}
