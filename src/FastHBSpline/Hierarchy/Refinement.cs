using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Hierarchy;

/// <summary>Finds the active cells that a refinement splits, as sets by level and patch.</summary>
internal static class Refinement
{
    public static IndexSet[][] CellsOf(Marks marks)
    {
        Space space = marks.Space;
        if (marks.AreCells)
            return space.Map((level, patch, layer) => layer.ActiveCells.Where(marks.Flags.AsSpan(space.FirstCell(level, patch))));
        Numbering marked = space.Numbering.Where(marks.Flags);
        return space.Map((level, patch, layer) => layer.Grid.Support(marked[level, patch].All).Intersect(layer.ActiveCells));
    }

    public static IndexSet[][] CellsIn(Space space, IReadOnlyList<(double Min, double Max)> box, int? onlyPatch)
    {
        if (box.Count != space.Dimension)
            throw Bad("box",
                Invariant($"A refinement box needs {space.Dimension} ranges, one for each direction, not {box.Count}."));
        if (onlyPatch < 1 || onlyPatch > space.Domain.Patches.Count)
            throw Bad("patch",
                Invariant($"There is no patch {onlyPatch}: the domain has patches 1 to {space.Domain.Patches.Count}."));
        foreach ((double min, double max) in box)
        {
            if (!(min >= -1e-9 && max <= 1 + 1e-9 && min < max))
                throw Bad("box",
                    Invariant($"A refinement box is parametric: each range needs 0 <= min < max <= 1, not [{min}, {max}]."));
        }

        return space.Map((_, patch, layer) => onlyPatch is { } only && only != patch + 1 ? IndexSet.Empty
            : layer.ActiveCells.Intersect(
                IndexBox.From(d => d < box.Count ? Overlapped(layer.Grid[d], box[d].Min, box[d].Max) : Interval.Of(0))));

        static InvalidInputException Bad(string key, string cause) => new(cause) { Key = "refine." + key };
    }

    /// <summary>Adds the cells that keep the mesh admissible of class m, from the finest level down.</summary>
    public static void Close(Space space, IndexSet[][] cells, int m)
    {
        if (m < 2) throw new InvalidInputException(
            Invariant($"admissibility must be at least 2, not {m}."))
        { Key = "adapt.admissibility" };
        bool truncated = space.Options.Basis == Basis.Truncated;
        for (int level = space.Levels - 1; level >= m - 1; level--)
        {
            int target = level - m + 1, k = truncated ? target + 1 : target;
            Grid[] grids = Array.ConvertAll(space.Layers[k], layer => layer.Grid);
            IndexSet[] functions = [.. cells[level]];
            for (int patch = 0; patch < grids.Length; patch++)
            {
                for (int up = level; up > k; up--) functions[patch] = grids[patch].ParentCells(functions[patch]);
                functions[patch] = grids[patch].FunctionsOn(functions[patch]);
            }

            functions = Seam.Spread(functions, grids, space.Seams);
            for (int patch = 0; patch < grids.Length; patch++)
            {
                IndexSet extension = grids[patch].Support(functions[patch]);
                if (truncated) extension = grids[patch].ParentCells(extension);
                cells[target][patch] = cells[target][patch].Union(extension.Intersect(space.Layers[target][patch].ActiveCells));
            }
        }
    }

    // An end that misses a grid line by rounding does not reach into the next cell.
    private static Interval Overlapped(Axis axis, double min, double max)
    {
        double slack = Math.Min(
            (max - min) / 4, Math.Min(1e-7, 1e-3 * Math.Min(axis.Width(axis.CellAt(min)), axis.Width(axis.CellAt(max)))));
        return new Interval(axis.CellAt(min + slack), axis.CellAt(max - slack) + 1);
    }
}
