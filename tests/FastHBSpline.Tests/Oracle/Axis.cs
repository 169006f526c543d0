namespace FastHBSpline.Tests.Oracle;

/// <summary>The B-splines of one direction on one level, with every knot written out.</summary>
internal sealed class Axis
{
    private readonly int[] spanOfCell;
    private readonly Dictionary<(int, double), Vec[]> evaluated = [];

    public Axis(int degree, double[] knots)
    {
        (Degree, Knots) = (degree, knots);
        spanOfCell = [.. Enumerable.Range(0, knots.Length - 1).Where(k => knots[k] < knots[k + 1])];
    }

    /// <summary>The third direction of a plane domain: one cell, one constant function.</summary>
    public static Axis Trivial => new(0, [0, 1]);

    public int Degree { get; }

    public double[] Knots { get; }

    public int Cells => spanOfCell.Length;

    public int Functions => Knots.Length - Degree - 1;

    public double Start(int cell) => Knots[spanOfCell[cell]];

    public double End(int cell) => Knots[spanOfCell[cell] + 1];

    public int CellAt(double u) => Enumerable.Range(0, Cells).Last(cell => Start(cell) <= u);

    /// <summary>The multiplicity of the knot between two neighbouring cells.</summary>
    public int Multiplicity(int cell, int neighbour) => Math.Abs(spanOfCell[cell] - spanOfCell[neighbour]);

    public IEnumerable<int> FunctionsOn(int cell) => Enumerable.Range(spanOfCell[cell] - Degree, Degree + 1);

    public IEnumerable<int> Support(int function) =>
        Enumerable.Range(function, Degree + 1).Select(span => Array.BinarySearch(spanOfCell, span)).Where(cell => cell >= 0);

    /// <summary>The axis of another degree that is as smooth at each knot as this one, but at most C^regularity.</summary>
    public Axis WithDegree(int degree, int regularity)
    {
        List<double> knots = [.. Enumerable.Repeat(0.0, degree + 1)];
        for (int cell = 1; cell < Cells; cell++)
            knots.AddRange(
                Enumerable.Repeat(Start(cell), Math.Max(degree - regularity, degree - Degree + Multiplicity(cell, cell - 1))));
        return new(degree, [.. knots, .. Enumerable.Repeat(1.0, degree + 1)]);
    }

    /// <summary>Cuts each cell into equal parts.</summary>
    public Axis Cut(int parts, int multiplicity)
    {
        var added = from cell in Enumerable.Range(0, Cells)
                    from part in Enumerable.Range(1, parts - 1)
                    from knot in Enumerable.Repeat(Start(cell) + (End(cell) - Start(cell)) * part / parts, multiplicity)
                    select knot;
        return new(Degree, [.. Knots.Concat(added).Order()]);
    }

    /// <summary>(Value, first, second derivative) at u of the functions on a cell. At its ends they are one-sided.</summary>
    public Vec[] Evaluate(int cell, double u)
    {
        if (evaluated.TryGetValue((cell, u), out var known)) return known;
        return evaluated[(cell, u)] = [.. FunctionsOn(cell).Select(i => Vec.Of(order => CoxDeBoor(i, Degree, order)))];

        double CoxDeBoor(int i, int p, int order)
        {
            if (spanOfCell[cell] < i || spanOfCell[cell] > i + p || order > p) return 0;
            if (p == 0) return 1;
            double left = Inverse(Knots[i + p] - Knots[i]), right = Inverse(Knots[i + p + 1] - Knots[i + 1]);
            return order > 0
                ? p * (left * CoxDeBoor(i, p - 1, order - 1) - right * CoxDeBoor(i + 1, p - 1, order - 1))
                : (u - Knots[i]) * left * CoxDeBoor(i, p - 1, 0) + (Knots[i + p + 1] - u) * right * CoxDeBoor(i + 1, p - 1, 0);
        }
    }

    /// <summary>The two-scale coefficient c(parent, child): a discrete B-spline, by the Oslo recurrence.</summary>
    public double TwoScale(int parent, Axis fine, int child)
    {
        return Discrete(parent, Degree);

        double Discrete(int i, int p)
        {
            if (fine.Knots[child] < Knots[i] || fine.Knots[child] >= Knots[i + p + 1]) return 0;
            if (p == 0) return 1;
            double u = fine.Knots[child + p];
            return (u - Knots[i]) * Inverse(Knots[i + p] - Knots[i]) * Discrete(i, p - 1)
                + (Knots[i + p + 1] - u) * Inverse(Knots[i + p + 1] - Knots[i + 1]) * Discrete(i + 1, p - 1);
        }
    }

    private static double Inverse(double length) => length == 0 ? 0 : 1 / length;
}
