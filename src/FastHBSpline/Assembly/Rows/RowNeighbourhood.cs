using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Assembly;

/// <summary>A box of rows of one level and patch: the unit of work in writing the matrix.</summary>
internal sealed record RowTile(int Level, int Patch, IndexBox Rows)
{
    /// <summary>Long in x, where rows are consecutive, and short enough for a <see cref="ColumnWindow"/>.</summary>
    public static Tiling Tiling => new(40, 8, 4);
}

/// <summary>
/// The columns of a tile of rows on their own level and on the coarser ones. Depth t is the level t below the rows'. Columns
/// of finer levels are not looked for: they follow by symmetry of the pattern.
/// </summary>
internal sealed class RowNeighbourhood
{
    private readonly List<ColumnWindow> windows = [];
    private Space? space;
    private RowTile? tile;

    public RowTile Tile => tile ?? throw new InvalidOperationException("No tile has begun.");

    /// <summary>The number of depths down to the last at which the tile has a column.</summary>
    public int Depths { get; private set; }

    public ColumnWindow this[int depth] => windows[depth];

    public Axis AxisAt(int depth, int direction) => GridAt(depth)[direction];

    /// <summary>The functions at a depth that overlap the rows at one place along a direction.</summary>
    public Interval Functions(int depth, int direction, int place)
    {
        ColumnWindow.Extent extent = windows[depth].Along(direction, place);
        return new Interval(extent.Start, extent.End).Shift(windows[depth].Box[direction].Start);
    }

    public void Begin(Space owner, Numbering numbering, RowTile next)
    {
        (space, tile) = (owner, next);
        Span<IndexBox> boxes = stackalloc IndexBox[next.Level + 1];
        IndexBox cells = GridAt(0).Support(next.Rows);
        for (int depth = 0; depth <= next.Level; depth++, cells = GridAt(0).ParentCells(cells))
        {
            boxes[depth] = GridAt(depth).FunctionsOn(cells);
            if (numbering[next.Level - depth, next.Patch].Meets(boxes[depth])) Depths = depth + 1;
        }

        while (windows.Count < Depths) windows.Add(new ColumnWindow());
        for (int depth = 0; depth < Depths; depth++)
            windows[depth].Begin(boxes[depth], numbering[next.Level - depth, next.Patch],
                owner.Truncated(next.Level - depth, next.Patch));
        for (int d = 0; d < 3; d++) SetExtents(d);
    }

    /// <summary>Moves to the line of a run of rows, and returns the place of its first.</summary>
    public RowPlace Enter(Run run)
    {
        var first = new RowPlace((int)(run.Start - Tile.Rows.X.Start), (int)(run.J - Tile.Rows.Y.Start),
            (int)(run.K - Tile.Rows.Z.Start));
        for (int depth = 0; depth < Depths; depth++) windows[depth].EnterLine(first.Y, first.Z);
        return first;
    }

    /// <summary>The last depth at which a row of the present line has a column.</summary>
    public int Deepest(RowPlace row)
    {
        int depth = Depths - 1;
        while (depth > 0 && !windows[depth].HasColumns(row)) depth--;
        return depth;
    }

    private Grid GridAt(int depth) => space!.Layers[Tile.Level - depth][Tile.Patch].Grid;

    private void SetExtents(int direction)
    {
        Interval rows = Tile.Rows[direction];
        Span<Interval> cells = stackalloc Interval[rows.Count], functions = stackalloc Interval[rows.Count];
        for (int depth = 0; depth < Depths; depth++)
        {
            Axis axis = AxisAt(depth, direction);
            for (int place = 0; place < cells.Length; place++)
            {
                cells[place] = depth == 0 ? axis.Support(Interval.Of(rows.Start + place)) : axis.ParentCells(cells[place]);
                functions[place] = axis.FunctionsOn(cells[place]);
            }

            windows[depth].SetExtents(direction, functions);
        }
    }
}
