using System.CommandLine;
using System.Text.Json.Nodes;

namespace FastHBSpline.Cli.Commands;

internal sealed class InspectCommand : Subcommand
{
    private readonly Argument<string?> path = new("FILE")
    {
        Description = "A geometry file, or a problem file whose name ends in .toml.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> example = Option("--example", "NAME", "Describe a built-in problem's domain.");

    public InspectCommand() : base("inspect", "Describe a geometry: its patches, interfaces and numbered boundaries.")
    {
        Add(path);
        Add(example);
        Add(JsonOption);
    }

    public override string Usage => """
          fasthb inspect geometry.xml
          fasthb inspect ring.toml
          fasthb inspect --example lshape
        """;

    public override ExitStatus Run(ParseResult line, Session session)
    {
        Domain domain = session.Interruptibly(() => (line.GetValue(path), line.GetValue(example)) switch
        {
            ({ } file, null) when file.EndsWith(".toml", StringComparison.OrdinalIgnoreCase) =>
                ProblemFile.Load(file).Problem.Domain,
            ({ } file, null) => Domain.Load(file),
            (null, { } name) => ProblemFile.Example(name).Problem.Domain,
            _ => throw new InvalidInputException("name one geometry file, problem file or --example."),
        });
        DomainSummary summary = session.Interruptibly(domain.Inspect);
        if (line.GetValue(JsonOption)) Json.Print(ToJson(domain, summary));
        else Print(domain, summary);
        return ExitStatus.Done;
    }

    private static void Print(Domain domain, DomainSummary summary)
    {
        Screen screen = Screen.Output;
        (string volume, string area) = domain.Dimension == 2 ? ("area", "length") : ("volume", "area");
        double size = summary.Patches.SelectMany(patch => patch.Extent).Max(range => range.Max - range.Min);

        // Rounded to the domain's size, so that the rounding error of a zero does not show.
        double unit = Math.Pow(10, Math.Floor(Math.Log10(size)) - 4);
        string Coordinate(double value) => $"{Math.Round(value / unit) * unit + 0.0:g12}";
        string Extent(IReadOnlyList<(double Min, double Max)> ranges) => string.Join(", ", ranges.Select((range, axis) =>
            Coordinate(range.Min) == Coordinate(range.Max)
                ? $"{"xyz"[axis]} = {Coordinate(range.Min)}"
                : $"{"xyz"[axis]} {Coordinate(range.Min)}..{Coordinate(range.Max)}"));
        Column<int>[] Surface(string kind, IReadOnlyList<SurfaceSummary> surfaces, Func<int, IEnumerable<PatchSide>> sides) =>
        [
            new(kind, i => $"{i + 1}"),
            new(area, i => $"{surfaces[i].Area:g6}"),
            new("through", i => $"({string.Join(", ", surfaces[i].Point.Select(Coordinate))})", IsText: true),
            new("extent", i => Extent(surfaces[i].Extent), IsText: true),
            new("patch:side", i => string.Join(" ", sides(i).Select(side => $"{side.Patch}:{side.Side}")), IsText: true),
        ];

        string patches = domain.Patches.Count == 1 ? "1 patch" : $"{domain.Patches.Count} patches";
        screen.Heading($"{domain.Dimension}D, {patches}, {volume} {summary.Volume:g12}");
        screen.Line();
        screen.Table(
        [
            new("patch", i => $"{i + 1}"),
            new("degrees", i => string.Join(" ", MapDegrees(domain.Patches[i]))),
            new("map", i => domain.Patches[i].ControlWeights.IsEmpty ? "B-spline" : "NURBS", IsText: true),
            new(volume, i => $"{summary.Patches[i].Volume:g6}"),
            new("Jacobian", i => $"{summary.Patches[i].MinJacobian:g4}..{summary.Patches[i].MaxJacobian:g4}", IsText: true),
            new("extent", i => Extent(summary.Patches[i].Extent), IsText: true),
        ], Enumerable.Range(0, domain.Patches.Count));
        if (domain.Interfaces.Count > 0)
        {
            screen.Line();
            screen.Table(Surface("interface", summary.Interfaces, i => Sides(domain.Interfaces[i])),
                Enumerable.Range(0, domain.Interfaces.Count));
        }

        screen.Line();
        screen.Table(Surface("boundary", summary.Boundaries, i => domain.Boundaries[i]), BoundariesInUse(domain));
        screen.Line("\nThe key 'sides' of a [[boundary]] table takes the numbers in the column 'boundary'.");
    }

    private static JsonObject ToJson(Domain domain, DomainSummary summary) => new()
    {
        ["dimension"] = domain.Dimension,
        ["volume"] = summary.Volume,
        ["patches"] = Enumerable.Range(0, domain.Patches.Count).ToJson(i => new JsonObject
        {
            ["number"] = i + 1,
            ["degrees"] = MapDegrees(domain.Patches[i]).ToJson(degree => degree),
            ["rational"] = !domain.Patches[i].ControlWeights.IsEmpty,
            ["volume"] = summary.Patches[i].Volume,
            ["jacobian"] = new JsonArray(summary.Patches[i].MinJacobian, summary.Patches[i].MaxJacobian),
            ["extent"] = ToJson(summary.Patches[i].Extent),
        }),
        ["interfaces"] = Enumerable.Range(0, domain.Interfaces.Count)
            .ToJson(i => ToJson(i, summary.Interfaces[i], Sides(domain.Interfaces[i]))),
        ["boundaries"] = BoundariesInUse(domain).ToJson(i => ToJson(i, summary.Boundaries[i], domain.Boundaries[i])),
    };

    private static JsonObject ToJson(int index, SurfaceSummary surface, IEnumerable<PatchSide> sides) => new()
    {
        ["number"] = index + 1,
        ["sides"] = sides.ToJson(side => new JsonObject { ["patch"] = side.Patch, ["side"] = side.Side }),
        ["area"] = surface.Area,
        ["point"] = surface.Point.ToJson(coordinate => coordinate),
        ["extent"] = ToJson(surface.Extent),
    };

    private static JsonArray ToJson(IReadOnlyList<(double Min, double Max)> extent) =>
        extent.ToJson(range => new JsonArray(range.Min, range.Max));

    private static IEnumerable<int> MapDegrees(Patch patch) => Enumerable.Range(0, patch.Dimension).Select(patch.GetDegree);

    private static PatchSide[] Sides(PatchInterface joint) => [joint.First, joint.Second];

    private static IEnumerable<int> BoundariesInUse(Domain domain) =>
        Enumerable.Range(0, domain.Boundaries.Count).Where(i => domain.Boundaries[i].Count > 0);
}
