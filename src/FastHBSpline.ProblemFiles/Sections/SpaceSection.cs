using FastHBSpline.ProblemFiles.Toml;

namespace FastHBSpline.ProblemFiles.Sections;

/// <summary>Reads <c>[space]</c>.</summary>
internal static class SpaceSection
{
    public static SpaceOptions Read(Table table, int dimension)
    {
        var options = new SpaceOptions();
        foreach ((string name, Entry? entry) in table.Entries)
        {
            if (entry is null) continue;
            options = name switch
            {
                "degree" => options with { Degree = Counts(entry, dimension) },
                "cells" => options with { Cells = Counts(entry, dimension) },
                "regularity" => options with { Regularity = Counts(entry, dimension) },
                "split" => options with { Split = Counts(entry, dimension) },
                "quadrature" => options with { Quadrature = Counts(entry, dimension) },
                _ => options with { Basis = ReadBasis(entry) },
            };
        }

        return options;
    }

    private static Basis ReadBasis(Entry entry) => entry.Choice("simplified", "standard", "truncated") switch
    {
        0 => Basis.Simplified,
        1 => Basis.Standard,
        _ => Basis.Truncated,
    };

    private static PerDirection Counts(Entry entry, int dimension)
    {
        if (entry.Content is not List<Entry>) return entry.Integer();
        entry.List(dimension, Invariant($"one number, or a list of {dimension}, one for each direction"));
        return new PerDirection(entry.Integers());
    }
}
