using FastHBSpline.Splines;

namespace FastHBSpline.Geometry;

/// <summary>
/// One cell of a patch's own knots, on which its map is smooth. Each index is that of the last knot at the cell's start.
/// </summary>
internal readonly record struct KnotCell(int I, int J, int K)
{
    public int this[int direction] => direction == 0 ? I : direction == 1 ? J : K;
}

/// <summary>Evaluates the map of a patch at single points.</summary>
internal static class PatchMap
{
    public static List<KnotCell> KnotCells(this Patch patch)
    {
        List<int> us = Spans(patch, 0), vs = Spans(patch, 1), ws = patch.Dimension == 3 ? Spans(patch, 2) : [0];
        var cells = new List<KnotCell>(us.Count * vs.Count * ws.Count);
        foreach (int k in ws)
            foreach (int j in vs)
                foreach (int i in us)
                    cells.Add(new KnotCell(i, j, k));
        return cells;
    }

    /// <summary>The cell that holds a parameter; on a knot, the one after it.</summary>
    public static KnotCell CellAt(this Patch patch, Point3 parameter) =>
        new(Span(patch, 0, parameter.X), Span(patch, 1, parameter.Y), patch.Dimension == 3 ? Span(patch, 2, parameter.Z) : 0);

    public static Bounds Parameters(this Patch patch, KnotCell cell)
    {
        double[] u = patch.Knots[0], v = patch.Knots[1];
        var (w0, w1) = patch.Dimension == 3 ? (patch.Knots[2][cell.K], patch.Knots[2][cell.K + 1]) : (0, 0);
        return new Bounds(new Point3(u[cell.I], v[cell.J], w0), new Point3(u[cell.I + 1], v[cell.J + 1], w1));
    }

    /// <summary>A box that holds the image of a cell: that of the control points which act on it.</summary>
    public static Bounds Hull(this Patch patch, KnotCell cell)
    {
        Bounds hull = Bounds.Empty;
        for (int k = cell.K - (patch.Dimension == 3 ? patch.Degrees[2] : 0); k <= cell.K; k++)
            for (int j = cell.J - patch.Degrees[1]; j <= cell.J; j++)
                for (int i = cell.I - patch.Degrees[0]; i <= cell.I; i++)
                    hull = hull.Including(patch.Point(i + patch.Counts[0] * (j + patch.Counts[1] * k)));
        return hull;
    }

    public static MapValue Map(this Patch patch, Point3 parameter) => patch.Map(parameter, patch.CellAt(parameter));

    /// <summary>The map as it is on <paramref name="cell"/>, which settles the side from which a kink is approached.</summary>
    public static MapValue Map(this Patch patch, Point3 parameter, KnotCell cell)
    {
        Span<double> u = stackalloc double[patch.BasisLength(0)];
        Span<double> v = stackalloc double[patch.BasisLength(1)];
        Span<double> w = stackalloc double[patch.BasisLength(2)];
        patch.Basis(cell, 0, parameter.X, u);
        patch.Basis(cell, 1, parameter.Y, v);
        patch.Basis(cell, 2, parameter.Z, w);
        return patch.Map(cell, u, v, w);
    }

    /// <summary>
    /// The map from each direction's <see cref="Basis"/>.
    /// With A = Σ N w (P − O) and W = Σ N w, x = O + A/W and ∂x = (∂A − (A/W) ∂W)/W.
    /// O is a nearby control point, which keeps the digits of a small patch far from the origin.
    /// </summary>
    public static MapValue Map(this Patch patch, KnotCell cell, ReadOnlySpan<double> u, ReadOnlySpan<double> v,
        ReadOnlySpan<double> w)
    {
        int nu = u.Length / 2, nv = v.Length / 2, nw = w.Length / 2;
        int first = cell.I - nu + 1 + patch.Counts[0] * (cell.J - nv + 1 + patch.Counts[1] * (cell.K - nw + 1));
        Point3 origin = patch.Point(first), a = default, au = default, av = default, aw = default, slope = default;
        double weight = 0;
        for (int k = 0; k < nw; k++)
            for (int j = 0; j < nv; j++)
            {
                Point3 row = default, rowU = default;
                double rowWeight = 0, rowWeightU = 0;
                for (int i = 0, point = first + patch.Counts[0] * (j + patch.Counts[1] * k); i < nu; i++, point++)
                {
                    double own = patch.Weights?[point] ?? 1, value = own * u[i], derivative = own * u[nu + i];
                    Point3 offset = patch.Point(point) - origin;
                    (row, rowU) = (row + value * offset, rowU + derivative * offset);
                    (rowWeight, rowWeightU) = (rowWeight + value, rowWeightU + derivative);
                }
                double both = v[j] * w[k], alongV = v[nv + j] * w[k], alongW = v[j] * w[nw + k];
                (a, au, av, aw) = (a + both * row, au + both * rowU, av + alongV * row, aw + alongW * row);
                weight += both * rowWeight;
                slope += new Point3(both * rowWeightU, alongV * rowWeight, alongW * rowWeight);
            }
        double inverse = 1 / weight;
        Point3 x = inverse * a;
        return new MapValue(origin + x, inverse * (au - slope.X * x), inverse * (av - slope.Y * x),
            patch.Dimension == 3 ? inverse * (aw - slope.Z * x) : new Point3(0, 0, 1));
    }

    /// <summary>+1 if the map keeps the orientation of the axes, −1 if it mirrors them. The map must not be folded.</summary>
    public static int Handedness(this Patch patch)
    {
        KnotCell cell = patch.CellAt(new Point3(0.5, 0.5, 0.5));
        return patch.Map(patch.Parameters(cell).Centre, cell).Determinant < 0 ? -1 : 1;
    }

    /// <summary>The p + 1 values, then the p + 1 first derivatives. The third direction of a 2D patch has degree 0.</summary>
    public static void Basis(this Patch patch, KnotCell cell, int direction, double x, Span<double> result)
    {
        int p = result.Length / 2 - 1;
        BSpline.Evaluate(p == 0 ? [] : patch.Knots[direction].AsSpan(cell[direction] - p + 1, 2 * p), x, derivatives: 1, result);
    }

    public static int BasisLength(this Patch patch, int direction) =>
        direction < patch.Dimension ? 2 * (patch.Degrees[direction] + 1) : 2;

    private static int Span(Patch patch, int direction, double x) =>
        BSpline.FirstFunction(patch.Knots[direction], patch.Degrees[direction], x) + patch.Degrees[direction];

    private static List<int> Spans(Patch patch, int direction)
    {
        var spans = new List<int>();
        for (int i = patch.Degrees[direction]; i < patch.Counts[direction]; i++)
            if (patch.Knots[direction][i] < patch.Knots[direction][i + 1]) spans.Add(i);
        return spans;
    }
}
