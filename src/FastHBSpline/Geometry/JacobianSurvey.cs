namespace FastHBSpline.Geometry;

/// <summary>
/// Searches a patch for the extremes of its Jacobian determinant: a Chebyshev grid on each cell of the map, with as many points
/// as a polynomial map's determinant has coefficients, and then a descent from the lowest point of each doubtful cell.
/// </summary>
internal sealed class JacobianSurvey
{
    /// <summary>The grid is thinned so that a patch with very many cells costs about this many products.</summary>
    private const double Budget = 2e8;

    /// <summary>
    /// On a cell's boundary a determinant that should be zero may have the wrong sign by this share of the mean.
    /// </summary>
    private const double Slack = 1e-4;

    private readonly Patch patch;
    private readonly int sign;
    private double sum, count;
    private Point3 lowestAt;
    private Point3? flatAt;

    /// <summary>The extremes of the determinant times the patch's handedness; so the lowest is negative only in a fold.</summary>
    private double lowest = double.MaxValue, highest = double.MinValue;

    public JacobianSurvey(Patch patch)
    {
        this.patch = patch;
        sign = patch.Handedness();
        List<KnotCell> cells = patch.KnotCells();
        double cost = cells.Count;
        foreach (int degree in patch.Degrees) cost *= degree + 3;
        int affordable = Math.Max(3, (int)Math.Pow(Budget / cost, 1.0 / patch.Dimension));
        double[][] nodes = [[0], [0], [0]];
        int factors = patch.Dimension + (patch.Weights is null ? 0 : 1);
        for (int k = 0; k < patch.Dimension; k++) nodes[k] = ChebyshevNodes(Math.Min(affordable, factors * patch.Degrees[k] | 1));
        foreach (KnotCell cell in cells) Survey(cell, nodes);
    }

    /// <summary>The least determinant, with its sign.</summary>
    public double Min => sign > 0 ? lowest : -highest;

    public double Max => sign > 0 ? highest : -lowest;

    /// <summary>Why the map is not one to one, or null if nothing speaks against it.</summary>
    public string? Defect
    {
        get
        {
            if (lowest < -Slack * sum / count && highest > 0)
                return Invariant($"the map is folded: its Jacobian determinant ranges from {Min:g3} to {Max:g3}, ") +
                    Invariant($"and is {sign * lowest:g3} {Describe(lowestAt)}.");
            return flatAt is { } flat
                ? "the map is degenerate inside the patch: its Jacobian determinant is " +
                    Invariant($"{patch.Map(flat).Determinant:g3} {Describe(flat)}.")
                : null;
        }
    }

    private string Describe(Point3 parameter)
    {
        string sides = "";
        for (int k = 0; k < patch.Dimension; k++)
            if (parameter[k] is 0 or 1) sides += Invariant($"{(sides == "" ? ", on" : " and")} side {2 * k + 1 + parameter[k]}");
        string point = patch.Map(parameter).Point.ToString(patch.Dimension);
        return $"at the parameter {parameter.ToString(patch.Dimension)}, the point {point}{sides}";
    }

    private static double[] ChebyshevNodes(int count)
    {
        double[] nodes = new double[count];
        for (int i = 0; i < count; i++) nodes[i] = (1 - double.CosPi(i / (count - 1.0))) / 2;
        return nodes;
    }

    private void Survey(KnotCell cell, double[][] nodes)
    {
        Bounds box = patch.Parameters(cell);
        (double least, double most, Point3 at) = (double.MaxValue, double.MinValue, default);
        foreach (double w in nodes[2])
            foreach (double v in nodes[1])
                foreach (double u in nodes[0])
                {
                    Point3 parameter = box.Clamp(box.At(new Point3(u, v, w)));
                    MapValue map = patch.Map(parameter, cell);
                    double value = sign * map.Determinant;
                    bool inside = u is > 0 and < 1 && v is > 0 and < 1 && (patch.Dimension == 2 || w is > 0 and < 1);
                    if (inside && !(value > 1e-12 * map.Du.Length * map.Dv.Length * map.Dw.Length)) flatAt ??= parameter;
                    if (value < least) (least, at) = (value, parameter);
                    (most, sum, count) = (Math.Max(most, value), sum + Math.Abs(value), count + 1);
                }
        if (least < 0.5 * most && lowest > -highest * Slack) (least, at) = Descend(cell, box, least, at);
        if (least < lowest) (lowest, lowestAt) = (least, at);
        highest = Math.Max(highest, most);
    }

    /// <summary>A compass search, which finds a fold that is narrower than the grid.</summary>
    private (double Value, Point3 At) Descend(KnotCell cell, Bounds box, double least, Point3 at)
    {
        double step = 0.125;
        for (int round = 0; round < 40 && step > 1e-3; round++)
        {
            double before = least;
            for (int move = 0; move < 2 * patch.Dimension; move++)
            {
                int k = move / 2;
                Point3 trial = box.Clamp(at.With(k, at[k] + (move % 2 == 0 ? step : -step) * box.Size[k]));
                if (trial != at && sign * patch.Map(trial, cell).Determinant is var value && value < least)
                    (least, at) = (value, trial);
            }
            if (least == before) step /= 2;
        }
        return (least, at);
    }
}
