using FastHBSpline.Numerics;

namespace FastHBSpline.Splines;

/// <summary>
/// The B-splines of one level in one direction of a patch. The knot vector is never stored, since level 25 has millions of
/// knots: each span of the geometry is cut into equal cells, and all else is arithmetic on indices. Break b lies between
/// cells b - 1 and b.
/// </summary>
internal sealed class Axis
{
    /// <summary>
    /// The most cells of one level along a direction. Beyond it, doubles cannot tell a cell's Gauss points apart.
    /// </summary>
    public const long MaxCells = 1L << 40;

    private readonly double[] spans;
    private readonly long[] surplus;
    private readonly long cellsPerSpan;
    private readonly int multiplicity;

    /// <param name="degree">The degree p.</param>
    /// <param name="spans">The distinct knots of the geometry, from 0 to 1.</param>
    /// <param name="surplus">For each span, by how many knots the geometry's breaks up to it exceed the usual
    /// multiplicity.</param>
    /// <param name="cellsPerSpan">The cells in each span.</param>
    /// <param name="multiplicity">The multiplicity of a knot that is not the geometry's.</param>
    /// <param name="split">The children of a cell.</param>
    private Axis(int degree, double[] spans, long[] surplus, long cellsPerSpan, int multiplicity, int split)
    {
        (Degree, Split) = (degree, split);
        (this.spans, this.surplus, this.cellsPerSpan, this.multiplicity) = (spans, surplus, cellsPerSpan, multiplicity);
        Cells = cellsPerSpan * surplus.Length;
        Functions = ((Cells - 1) * multiplicity) + surplus[^1] + degree + 1;
    }

    /// <summary>The third direction of a 2D patch: one cell and one constant function on every level.</summary>
    public static Axis Trivial { get; } = new(0, [0, 1], [0], 1, 1, 1);

    public int Degree { get; }

    public int Split { get; }

    public long Cells { get; }

    public long Functions { get; }

    /// <summary>The functions that a cell adds, on average and rounded up.</summary>
    public int FunctionsPerCell => (int)Math.Max(multiplicity, (Functions - Degree + Cells - 1) / Cells);

    /// <summary>Level 0 over the knots of a map. The space is nowhere smoother than the map.</summary>
    public static Axis Create(ReadOnlySpan<double> mapKnots, int mapDegree, int degree, int regularity, int cells, int split)
    {
        int multiplicity = degree - regularity;
        List<double> spans = [0];
        List<long> surplus = [0];
        for (int i = mapDegree + 1, end = mapKnots.Length - mapDegree - 1; i < end;)
        {
            int repeats = 1;
            while (mapKnots[i + repeats] == mapKnots[i]) repeats++;
            spans.Add(mapKnots[i]);
            surplus.Add(surplus[^1] + Math.Max(0, degree - mapDegree + repeats - multiplicity));
            i += repeats;
        }

        spans.Add(1);
        return new Axis(degree, [.. spans], [.. surplus], cells, multiplicity, split);
    }

    /// <exception cref="ResourceLimitException">If the next level has more than <see cref="MaxCells"/> cells.</exception>
    public Axis Finer() => Cells <= MaxCells / Split
        ? new Axis(Degree, spans, surplus, cellsPerSpan * Split, multiplicity, Split)
        : throw new ResourceLimitException(
        "The mesh cannot be refined further: a level may have at most 2^40 cells along a direction.");

    /// <summary>
    /// The first of the p + 1 functions that do not vanish on a cell; past the last cell, the count of functions.
    /// </summary>
    public long FirstFunction(long cell) => cell == Cells ? Functions : (cell * multiplicity) + surplus[SpanOf(cell)];

    /// <summary>The functions that do not vanish on these cells.</summary>
    public Interval FunctionsOn(Interval cells) => new(FirstFunction(cells.Start), FirstFunction(cells.Last) + Degree + 1);

    /// <summary>The cells on which these functions do not all vanish.</summary>
    public Interval Support(Interval functions) => new(BreakOfKnot(functions.Start), BreakOfKnot(functions.End + Degree));

    public Interval ChildCells(Interval cells) => new(cells.Start * Split, cells.End * Split);

    public Interval ParentCells(Interval cells) => new(cells.Start / Split, (cells.Last / Split) + 1);

    /// <summary>The functions of the next level with a positive coefficient in the two-scale relations of these.</summary>
    public Interval Children(Interval functions, Axis finer) =>
        new(FinerKnot(functions.Start, finer), FinerKnot(functions.End + Degree, finer) - Degree);

    /// <summary>The multiplicity of an inner break. Where it equals the degree, the functions are only C⁰.</summary>
    public int Multiplicity(long innerBreak) => (int)(FirstFunction(innerBreak) - FirstFunction(innerBreak - 1));

    /// <summary>The inner breaks at which the functions are only C⁰.</summary>
    public List<Interval> Kinks()
    {
        if (multiplicity == Degree) return [new Interval(1, Cells)];
        List<Interval> kinks = [];
        for (long cut = cellsPerSpan; cut < Cells; cut += cellsPerSpan)
            if (Multiplicity(cut) == Degree) kinks.Add(Interval.Of(cut));
        return kinks;
    }

    public double Width(long cell)
    {
        int span = SpanOf(cell);
        return (spans[span + 1] - spans[span]) / cellsPerSpan;
    }

    /// <summary>The parameter, in [0, 1], of the point at the fraction t of a cell.</summary>
    public double Position(long cell, double t)
    {
        int span = SpanOf(cell);
        return spans[span] + ((spans[span + 1] - spans[span]) * ((cell - (span * cellsPerSpan) + t) / cellsPerSpan));
    }

    /// <summary>The cell that holds a parameter; the nearest one for a parameter outside [0, 1].</summary>
    public long CellAt(double parameter)
    {
        int found = Array.BinarySearch(spans, parameter);
        int span = Math.Clamp(found >= 0 ? found : ~found - 1, 0, surplus.Length - 1);
        double fraction = (parameter - spans[span]) / (spans[span + 1] - spans[span]);
        return (span * cellsPerSpan) + Math.Clamp((long)(fraction * cellsPerSpan), 0, cellsPerSpan - 1);
    }

    /// <summary>The 2p knots around a cell, measured from its start so that a fine level loses no digits.</summary>
    public void LocalKnots(long cell, Span<double> knots)
    {
        long first = FirstFunction(cell) + 1;
        for (int k = 0; k < 2 * Degree; k++) knots[k] = Distance(cell, BreakOfKnot(first + k));
    }

    /// <summary>
    /// The two-scale coefficients c(parent, child) of one function of the next level, for p + 1 consecutive parents.
    /// Returns the first of them.
    /// </summary>
    public long Parents(long child, Axis finer, Span<double> coefficients)
    {
        long origin = finer.BreakOfKnot(child), first = FirstFunction(origin / Split);
        Span<double> knots = stackalloc double[2 * Degree], arguments = stackalloc double[Degree];
        for (int k = 0; k < 2 * Degree; k++) knots[k] = finer.Distance(origin, BreakOfKnot(first + 1 + k) * Split);
        for (int k = 0; k < Degree; k++) arguments[k] = finer.Distance(origin, finer.BreakOfKnot(child + 1 + k));
        BSpline.Blossom(knots, arguments, coefficients);
        return first;
    }

    /// <summary>Whether the functions of two axes coincide on every level, one of them perhaps read backwards.</summary>
    public bool Matches(Axis other, bool reversed)
    {
        if ((Degree, Split, Cells, cellsPerSpan, multiplicity) != (other.Degree, other.Split, other.Cells, other.cellsPerSpan,
            other.multiplicity))
            return false;
        for (long cut = cellsPerSpan; cut < Cells; cut += cellsPerSpan)
            if (Multiplicity(cut) != other.Multiplicity(reversed ? Cells - cut : cut)) return false;
        return true;
    }

    private int SpanOf(long cell) => surplus.Length == 1 ? 0 : (int)Math.Min(cell / cellsPerSpan, surplus.Length - 1);

    // The last knot of break b has the index FirstFunction(b) + p, so this is the least b that reaches the knot.
    private long BreakOfKnot(long knot)
    {
        long function = knot - Degree;
        if (function <= 0) return 0;
        int low = 0, high = surplus.Length - 1;
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            if ((middle * cellsPerSpan * multiplicity) + surplus[middle] < function) low = middle;
            else high = middle - 1;
        }

        long knots = function - surplus[low];
        return Math.Min(multiplicity == 1 ? knots : (knots + multiplicity - 1) / multiplicity, (low + 1) * cellsPerSpan);
    }

    private long FinerKnot(long knot, Axis finer)
    {
        long cut = BreakOfKnot(knot);
        return knot + finer.FirstFunction(cut * Split) - FirstFunction(cut);
    }

    // The signed distance between two nearby breaks.
    private double Distance(long from, long to)
    {
        if (to < from) return -Distance(to, from);
        double sum = 0;
        while (from < to)
        {
            long stop = Math.Min(to, (SpanOf(from) + 1) * cellsPerSpan);
            sum += (stop - from) * Width(from);
            from = stop;
        }

        return sum;
    }
}
