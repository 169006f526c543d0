using FastHBSpline.Numerics;

namespace FastHBSpline.Hierarchy;

/// <summary>
/// A regular grid of tiles over tensor indices. It cuts a set into the boxes that are the units of parallel work.
/// </summary>
internal readonly record struct Tiling(int X, int Y, int Z)
{
    /// <summary>The tiles that a box meets.</summary>
    public IndexBox TilesOf(IndexBox box) => new(Divide(box.X, X), Divide(box.Y, Y), Divide(box.Z, Z));

    /// <summary>The bounding box of a set's members in each tile that has any, in the order k, j, i of the tiles.</summary>
    public List<IndexBox> Cut(IndexSet set)
    {
        var tiles = new List<Run>();
        foreach (Run run in set.Runs)
        {
            Interval along = Divide(run.Along, X);
            var tile = new Run(run.K / Z, run.J / Y, along.Start, along.End);
            if (tiles.Count == 0 || tiles[^1] != tile) tiles.Add(tile);
        }

        var boxes = new List<IndexBox>();
        foreach (Run line in IndexSet.Of(tiles).Runs)
        {
            for (long i = line.Start; i < line.End; i++)
            {
                IndexBox? hull = null;
                foreach ((Run run, _) in set.Within(new IndexBox(Extent(i, X), Extent(line.J, Y), Extent(line.K, Z))))
                    hull = hull?.Hull(run.Box) ?? run.Box;
                boxes.Add(hull!.Value);
            }
        }

        return boxes;
    }

    private static Interval Divide(Interval range, int size) => new(range.Start / size, (range.Last / size) + 1);

    private static Interval Extent(long tile, int size) => new(tile * size, (tile + 1) * size);
}
