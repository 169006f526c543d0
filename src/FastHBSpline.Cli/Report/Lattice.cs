namespace FastHBSpline.Cli.Report;

/// <summary>
/// The domain as the page sees it: each patch's map on a lattice that is uniform in t. Coordinates are whole numbers,
/// from 0 to <c>resolution</c> across the bounding box, so that a small domain far from the origin keeps its shape.
/// </summary>
internal static class Lattice
{
    private const int Resolution = 1 << 24;
    private const double MaxPoints = 60_000;

    public static string Pack(Space space, PatchChart[] charts)
    {
        int dimension = space.Dimension;
        int wanted = (int)Math.Clamp(Math.Pow(MaxPoints / charts.Length, 1.0 / dimension), 2, dimension == 2 ? 64 : 24);

        // Lattice lines fall on the knots, where the map may have kinks, unless there are far too many knots for that.
        int Intervals(PatchChart chart, int direction) => direction == dimension ? 0
            : chart.Spans(direction) > 2 * wanted ? 2 * wanted
            : Math.Max(wanted / chart.Spans(direction), 1) * chart.Spans(direction);

        double[][][] points =
            [.. charts.Select(chart => Points(chart, Intervals(chart, 0), Intervals(chart, 1), Intervals(chart, 2)))];
        double[] min = new double[3], size = [1, 1, 1];
        for (int axis = 0; axis < dimension; axis++)
        {
            min[axis] = points.Min(patch => patch.Min(point => point[axis]));
            size[axis] = points.Max(patch => patch.Max(point => point[axis])) - min[axis];
        }

        double Scaled(double[] point, int axis) => axis == dimension ? 0 : (point[axis] - min[axis]) / size[axis];
        double[] focus = Focus(space, charts);
        return Packed.Object(json =>
        {
            json.WriteNumber("resolution", Resolution);
            json.WriteTriple("min", axis => min[axis]);
            json.WriteTriple("size", axis => size[axis]);
            json.WriteTriple("focus", axis => Scaled(focus, axis));
            json.WriteTriple("split", direction => charts[0].Split(direction));
            json.WriteStartArray("patches");
            foreach (PatchChart chart in charts)
            {
                json.WriteStartObject();
                json.WriteTriple("cells", direction => chart.Cells(direction, 0));
                json.WriteTriple("intervals", direction => Intervals(chart, direction));
                json.WriteStartArray("points");
                foreach (double[] point in points[chart.Index])
                {
                    for (int axis = 0; axis < 3; axis++) json.WriteNumberValue((int)Math.Round(Scaled(point, axis) * Resolution));
                }

                json.WriteEndArray();
                json.WriteEndObject();
            }

            json.WriteEndArray();
        });
    }

    /// <summary>Where the slices start: of the finest cells' centres, the one nearest to the mean of them all.</summary>
    private static double[] Focus(Space space, PatchChart[] charts)
    {
        const int MaxCandidates = 1000;
        int finest = space.Levels - 1;
        Cell[] cells = [.. space.Cells.Where(cell => cell.Level == finest)];
        double[][] centres =
        [
            .. from cell in cells.Where((_, i) => i % (cells.Length / MaxCandidates + 1) == 0)
               let chart = charts[cell.Patch - 1]
               select chart.Map(chart.Centre(cell)),
        ];
        double[] mean = [.. Enumerable.Range(0, space.Dimension).Select(axis => centres.Average(centre => centre[axis]))];
        return centres.MinBy(centre => mean.Select((value, axis) => Math.Pow(centre[axis] - value, 2)).Sum())!;
    }

    private static double[][] Points(PatchChart chart, int nx, int ny, int nz) =>
    [
        .. from k in Enumerable.Range(0, nz + 1)
           from j in Enumerable.Range(0, ny + 1)
           from i in Enumerable.Range(0, nx + 1)
           select chart.Map(new Place((double)i / nx, (double)j / ny, (double)k / Math.Max(nz, 1))),
    ];
}
