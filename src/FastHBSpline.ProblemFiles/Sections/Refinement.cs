using FastHBSpline.ProblemFiles.Toml;

namespace FastHBSpline.ProblemFiles.Sections;

/// <summary>One <c>[[refine]]</c> table.</summary>
internal sealed class Refinement
{
    private readonly Entry boxEntry;
    private readonly (double Min, double Max)[] box;
    private readonly int times = 1;
    private readonly int? patch;

    public Refinement(Table table, Domain domain)
    {
        boxEntry = table.Required("box", domain.Dimension == 2 ? "[[0, 0.5], [0, 0.5]]" : "[[0, 0.5], [0, 0.5], [0, 0.5]]");
        box = DomainSection.Box(boxEntry);
        if (box.Length != domain.Dimension)
            throw boxEntry.Expected(Invariant($"{domain.Dimension} ranges, one for each direction"));
        if (table["times"] is { } count && (times = count.Integer()) < 0) throw count.Expected("0 or more");
        if (table["patch"] is { } number && ((patch = number.Integer()) < 1 || patch > domain.Patches.Count))
            throw number.Expected(Invariant($"a patch from 1 to {domain.Patches.Count}"));
    }

    /// <summary>The same text for the same refinement, however it was written.</summary>
    public override string ToString() =>
        Invariant(
            $"{string.Join(' ', box.Select(range => Invariant($"{range.Min}:{range.Max}")))} times {times} patch {patch ?? 0}");

    public Space ApplyTo(Space space, CancellationToken cancellation)
    {
        for (int pass = 0; pass < times; pass++)
        {
            cancellation.ThrowIfCancellationRequested();
            Space coarse = space;
            space = boxEntry.Guard(() => coarse.RefineBox(box, patch));
            if (space.CellCount == coarse.CellCount)
                throw boxEntry.Error("the box overlaps no cell, so it would refine nothing.");
        }

        return space;
    }
}
