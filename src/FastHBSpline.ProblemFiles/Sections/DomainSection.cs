using FastHBSpline.ProblemFiles.Toml;

namespace FastHBSpline.ProblemFiles.Sections;

/// <summary>Reads <c>[domain]</c>.</summary>
internal static class DomainSection
{
    private static readonly string[] Shapes = ["lshape", "annulus", "disc", "plate_with_hole", "fichera"];

    /// <summary>Builds the domain, and adds the geometry file, if there is one, to <paramref name="inputPaths"/>.</summary>
    public static Domain Read(Table table, string folder, List<string> inputPaths)
    {
        (string kind, Entry entry) = table.OneOf("box", "file", "shape");
        string variant = kind == "shape" ? Shapes[entry.Choice(Shapes)] : kind;
        RefuseStrayParameters(table, variant, entry);

        Domain domain;
        if (variant == "file")
        {
            string path = ResolvePath(entry, folder);
            double tolerance = table["tolerance"]?.Number() ?? Domain.DefaultTolerance;
            domain = (tolerance is >= 0 and <= 0.1 ? entry : table["tolerance"]!).Guard(() => Domain.Load(path, tolerance));
            inputPaths.Add(Path.GetFullPath(path));
        }
        else
        {
            domain = entry.Guard(Constructor(table, variant, entry));
        }

        if (table["extrude"] is not { } extrude) return domain;
        (double min, double max) = Range(extrude);
        return extrude.Guard(() => domain.Extrude(min, max));
    }

    /// <summary>A list of ranges, one a direction.</summary>
    public static (double Min, double Max)[] Box(Entry entry)
    {
        List<Entry> items = entry.List("a range for each direction, as in [[0, 1], [0, 1]]");
        var ranges = new (double Min, double Max)[items.Count];
        for (int k = 0; k < ranges.Length; k++) ranges[k] = Range(items[k]);
        return ranges;
    }

    /// <summary>A path relative to the problem file. One written on Windows also serves elsewhere.</summary>
    public static string ResolvePath(Entry entry, string folder)
    {
        string written = entry.Text();
        if (string.IsNullOrWhiteSpace(written)) throw entry.Error("the path is empty.");
        if (written.Any(char.IsControl))
            throw entry.Error("in double quotes a backslash starts an escape. Write the path with '/', or in single quotes.");
        string path = Path.Combine(folder, written);
        return Path.Exists(path) ? path : Path.Combine(folder, written.Replace('\\', '/'));
    }

    private static Func<Domain> Constructor(Table table, string variant, Entry entry)
    {
        double Parameter(string name, double fallback) => table[name]?.Number() ?? fallback;

        var sides = variant == "box" ? Box(entry) : [];
        bool singlePatch = table["single_patch"]?.Boolean() ?? false;
        double inner = Parameter("inner_radius", 1), outer = Parameter("outer_radius", 2), angle = Parameter("angle", 90);
        double radius = Parameter("radius", 1), size = Parameter("size", 4);
        return variant switch
        {
            "box" => () => Domain.Box(sides),
            "lshape" => () => Domain.LShape(singlePatch),
            "annulus" => () => Domain.AnnulusSector(inner, outer, angle),
            "disc" => () => Domain.Disc(radius),
            "plate_with_hole" => () => Domain.PlateWithHole(radius, size),
            _ => Domain.FicheraCorner,
        };
    }

    // When a setting replaces the file's domain, the parameters of the old one go with it.
    private static void RefuseStrayParameters(Table table, string variant, Entry chosen)
    {
        string[] taken = variant switch
        {
            "file" => ["tolerance"],
            "lshape" => ["single_patch"],
            "annulus" => ["inner_radius", "outer_radius", "angle"],
            "disc" => ["radius"],
            "plate_with_hole" => ["radius", "size"],
            _ => [],
        };
        foreach (string name in (string[])["tolerance", .. Schema.ShapeKeys])
        {
            if (table[name] is not { } stray || Array.IndexOf(taken, name) >= 0) continue;
            if (chosen.Origin.IsSetting && !stray.Origin.IsSetting) continue;
            throw stray.Error(
                $"this does not apply to '{variant}'{(taken.Length > 0 ? $", which takes {string.Join(", ", taken)}" : "")}.");
        }
    }

    private static (double Min, double Max) Range(Entry entry)
    {
        List<Entry> ends = entry.List(2, "a range [min, max]");
        return (ends[0].Number(), ends[1].Number());
    }
}
