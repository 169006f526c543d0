using FastHBSpline.Hierarchy;

namespace FastHBSpline.Storage;

/// <summary>
/// A space in a saved run: its options, and the cells that are split on each level of each patch. The basis follows from these.
/// </summary>
internal static class SpaceFormat
{
    public static void Write(BodyWriter writer, Space space)
    {
        SpaceOptions options = space.Options;
        PerDirection?[] all = [options.Degree, options.Cells, options.Split, options.Regularity, options.Quadrature];
        foreach (PerDirection? counts in all)
            writer.Array<int>([.. Enumerable.Range(0, counts?.Count ?? 0).Select(direction => counts!.Value[direction])]);
        writer.Int((int)options.Basis);
        writer.List(space.Layers[..^1], level => writer.List(level, layer => writer.List(layer.Split.Runs.ToArray(), run =>
        {
            writer.Long(run.K);
            writer.Long(run.J);
            writer.Long(run.Start);
            writer.Long(run.End);
        })));
    }

    /// <summary>
    /// Reads a space that must have <paramref name="cellCount"/> active cells, which is checked before it is built.
    /// </summary>
    public static Space Read(BodyReader reader, Domain domain, int cellCount)
    {
        PerDirection? Counts() =>
            reader.Array<int>() is { Length: > 0 } counts ? new PerDirection(counts) : default(PerDirection?);

        var options = new SpaceOptions
        {
            Degree = Counts() ?? 0,
            Cells = Counts() ?? 0,
            Split = Counts() ?? 0,
            Regularity = Counts(),
            Quadrature = Counts(),
            Basis = (Basis)reader.Int(),
        };
        options.Validate(domain.Dimension);
        Run[][][] runs = reader.List(() => reader.List(() => reader.List(() => ReadRun(reader))));
        if (ActiveCells(domain, options, runs) != cellCount)
            throw new InvalidInputException("its mesh and its estimate differ in size.");

        IndexSet[][] splits = Array.ConvertAll(runs, level => Array.ConvertAll(level, patch => IndexSet.Of([.. patch])));
        RequireNested(Space.Create(domain, options), splits);
        return Space.Create(domain, options, splits);
    }

    /// <summary>The first key of <c>[space]</c> in which two sets of options differ in effect, or null.</summary>
    public static string? Difference(SpaceOptions a, SpaceOptions b, int dimension)
    {
        for (int d = 0; d < dimension; d++)
        {
            if (a.Degree[d] != b.Degree[d]) return "degree";
            if (a.Cells[d] != b.Cells[d]) return "cells";
            if (a.Split[d] != b.Split[d]) return "split";
            if (a.RegularityAlong(d) != b.RegularityAlong(d)) return "regularity";
            if (a.PointsAlong(d) != b.PointsAlong(d)) return "quadrature";
        }

        return a.Basis != b.Basis ? "basis" : null;
    }

    private static Run ReadRun(BodyReader reader)
    {
        var run = new Run(reader.Long(), reader.Long(), reader.Long(), reader.Long());
        return run.Start >= 0 && run.Start < run.End ? run : throw NotNested();
    }

    private static double ActiveCells(Domain domain, SpaceOptions options, Run[][][] splits)
    {
        double Product(Func<int, double> factor) =>
            Enumerable.Range(0, domain.Dimension).Aggregate(1.0, (product, d) => product * factor(d));

        double coarse = domain.Patches.Sum(patch => Product(d => (patch.Knots[d].Distinct().Count() - 1.0) * options.Cells[d]));
        double split = splits.Sum(level => level.Sum(patch => patch.Sum(run => (double)(run.End - run.Start))));
        return coarse + split * (Product(d => options.Split[d]) - 1);
    }

    private static void RequireNested(Space coarse, IndexSet[][] splits)
    {
        Grid[] grids = Array.ConvertAll(coarse.Layers[0], layer => layer.Grid);
        IndexSet[] regions = Array.ConvertAll(coarse.Layers[0], layer => layer.Region);
        foreach (IndexSet[] level in splits)
        {
            if (level.Length != grids.Length) throw NotNested();
            for (int patch = 0; patch < grids.Length; patch++)
            {
                if (!level[patch].Except(regions[patch]).IsEmpty) throw NotNested();
                (regions[patch], grids[patch]) = (grids[patch].ChildCells(level[patch]), grids[patch].Finer());
            }
        }
    }

    private static InvalidInputException NotNested() => new("its mesh splits cells that do not exist.");
}
