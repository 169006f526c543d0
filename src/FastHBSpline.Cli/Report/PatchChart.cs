namespace FastHBSpline.Cli.Report;

/// <summary>
/// The page's coordinates on a patch: t in the unit cube, where all knot spans of the geometry have one length.
/// So each level's cells are uniform in t, and the page finds a pixel's cell by one multiplication.
/// </summary>
internal sealed class PatchChart(Space space, int index)
{
    private readonly double[][] breaks =
        [.. Enumerable.Range(0, space.Dimension)
            .Select(d => space.Domain.Patches[index].GetKnots(d).ToArray().Distinct().ToArray())];

    public int Index => index;

    public int Spans(int direction) => direction < breaks.Length ? breaks[direction].Length - 1 : 1;

    public int Split(int direction) => direction < breaks.Length ? space.Options.Split[direction] : 1;

    /// <summary>The cells that a full level would have in one direction.</summary>
    public double Cells(int direction, int level) => direction < breaks.Length
        ? (double)Spans(direction) * space.Options.Cells[direction] * Math.Pow(Split(direction), level)
        : 1;

    public Place Centre(Cell cell) =>
        new((cell.I + 0.5) / Cells(0, cell.Level), (cell.J + 0.5) / Cells(1, cell.Level), (cell.K + 0.5) / Cells(2, cell.Level));

    /// <summary>The physical point at t.</summary>
    public double[] Map(Place t) => space.Domain.Patches[index].Evaluate([.. breaks.Select((_, d) => Parameter(d, t[d]))]);

    /// <summary>The solution on a grid over a brick, x fastest.</summary>
    public double[] Sample(Solution solution, Brick brick, int intervals)
    {
        double[] Along(int d) => d == breaks.Length
            ? []
            : [.. Enumerable.Range(0, intervals + 1).Select(i => Parameter(d, brick.Low[d] + brick.Size * i / intervals))];
        double[] values = new double[(int)Math.Pow(intervals + 1, breaks.Length)];
        solution.SampleGrid(index + 1, Along(0), Along(1), Along(2), values);
        return values;
    }

    private double Parameter(int direction, double t)
    {
        double place = t * Spans(direction);
        int span = Math.Min((int)place, Spans(direction) - 1);
        return Math.Min(double.Lerp(breaks[direction][span], breaks[direction][span + 1], place - span), 1);
    }
}

/// <summary>A value of t.</summary>
internal readonly record struct Place(double X, double Y, double Z)
{
    public double this[int direction] => direction == 0 ? X : direction == 1 ? Y : Z;
}
