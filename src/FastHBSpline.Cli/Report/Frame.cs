using System.Text.Json;

namespace FastHBSpline.Cli.Report;

/// <summary>
/// One step as the page draws it. For each patch, <c>mesh</c> has for each level the exact runs of active cells,
/// [first i, count, j, k, ...], and <c>solution</c> is a tree of <see cref="Brick"/>s: a list of children, or a leaf's
/// samples, x fastest, as whole numbers from 0 at <c>min</c> to <c>shades</c> at <c>max</c>.
/// </summary>
internal static class Frame
{
    private const int Shades = 1023;

    public static string Pack(int step, Solution solution, PatchChart[] charts, int maxSamples)
    {
        Space space = solution.Space;
        int intervals = space.Dimension == 2 ? 6 : 4;
        Brick[] roots = Brick.Cover(space, charts, maxSamples / (int)Math.Pow(intervals + 1, space.Dimension));
        double min = double.MaxValue, max = double.MinValue;
        foreach (Brick leaf in roots.SelectMany(root => root.Leaves))
        {
            leaf.Samples = leaf.Chart.Sample(solution, leaf, intervals);
            (min, max) = (Math.Min(min, leaf.Samples.Min()), Math.Max(max, leaf.Samples.Max()));
        }

        // A constant solution gets a range around its value, so that its rounding errors do not fill the colour scale.
        double size = Math.Max(Math.Abs(min), Math.Abs(max));
        if (max - min <= 1e-10 * size) (min, max) = size == 0 ? (-1, 1) : (min - size / 2, max + size / 2);

        List<Run>[][] runs = FindRuns(space);
        return Packed.Object(json =>
        {
            json.WriteNumber("step", step);
            json.WriteNumber("min", min);
            json.WriteNumber("max", max);
            json.WriteNumber("shades", Shades);
            json.WriteNumber("intervals", intervals);
            json.WriteStartArray("patches");
            foreach (Brick root in roots)
            {
                json.WriteStartObject();
                WriteMesh(json, runs[root.Chart.Index]);
                json.WritePropertyName("solution");
                WriteBrick(json, root, min, max);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        });
    }

    private static List<Run>[][] FindRuns(Space space)
    {
        List<Run>[][] runs =
            [.. space.Domain.Patches.Select(_ => Enumerable.Range(0, space.Levels).Select(_ => new List<Run>()).ToArray())];
        foreach (Cell cell in space.Cells)
        {
            List<Run> level = runs[cell.Patch - 1][cell.Level];
            if (level is [.., var last] && (last.K, last.J, last.I + last.Count) == (cell.K, cell.J, cell.I))
                level[^1] = last with { Count = last.Count + 1 };
            else
                level.Add(new Run(cell.I, 1, cell.J, cell.K));
        }

        return runs;
    }

    private static void WriteMesh(Utf8JsonWriter json, List<Run>[] levels)
    {
        json.WriteStartArray("mesh");
        foreach (List<Run> level in levels)
        {
            json.WriteStartArray();
            foreach (Run run in level.OrderBy(run => (run.K, run.J, run.I)))
            {
                foreach (long number in (ReadOnlySpan<long>)[run.I, run.Count, run.J, run.K]) json.WriteNumberValue(number);
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private static void WriteBrick(Utf8JsonWriter json, Brick brick, double min, double max)
    {
        json.WriteStartArray();
        foreach (Brick child in brick.Children) WriteBrick(json, child, min, max);
        foreach (double sample in brick.Samples) json.WriteNumberValue((int)Math.Round((sample - min) / (max - min) * Shades));
        json.WriteEndArray();
    }

    private readonly record struct Run(long I, long Count, long J, long K);
}
