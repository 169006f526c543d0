using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;

namespace FastHBSpline.Distributed;

/// <summary>A point of the curve that runs through one patch after the other.</summary>
internal sealed record Place(int Patch, long Distance) : IComparable<Place>
{
    public int CompareTo(Place? other) =>
        Patch != other!.Patch ? Patch.CompareTo(other.Patch) : Distance.CompareTo(other.Distance);
}

/// <summary>
/// The functions of one level whose centres lie in one of the curve's own sub-cubes. So the faces of the tiles line up from level
/// to level, and a rank's share has a smooth boundary and few neighbours.
/// </summary>
/// <param name="Place">The middle of the sub-cube.</param>
/// <param name="Level">The level.</param>
/// <param name="Box">The functions' indices.</param>
internal sealed record Tile(Place Place, int Level, IndexBox Box)
{
    /// <summary>Cuts the rows into roughly this many tiles, in the order of the curve.</summary>
    public static List<Tile> AlongTheCurve(Space space, Numbering rows, int count)
    {
        double edge = Math.Sqrt(2) * Math.Pow((double)rows.Count / count, 1.0 / space.Dimension);
        List<Tile> tiles = [];
        for (int level = 0; level < space.Levels; level++)
            for (int patch = 0; patch < space.Domain.Patches.Count; patch++) Cut(level, patch, new double[space.Dimension], 1);

        // Ties keep their order, so that all ranks get the same list.
        return [.. tiles.OrderBy(tile => tile.Place)];

        void Cut(int level, int patch, double[] corner, double side)
        {
            Grid grid = space.Layers[level][patch].Grid;
            IndexBox box = grid.AllFunctions;
            bool small = true;
            for (int d = 0; d < corner.Length; d++)
            {
                double cells = CellsPerUnit(space, level, patch, d);
                box = box.With(d,
                    new Interval(FirstBeyond(grid, d, corner[d] * cells), FirstBeyond(grid, d, (corner[d] + side) * cells)));
                small &= side * cells <= Math.Max(1, edge / grid[d].FunctionsPerCell);
            }

            if (box.IsEmpty || !rows[level, patch].Meets(box)) return;
            double[] Shifted(int directions) => [.. corner.Select((x, d) => x + (directions >> d & 1) * side / 2)];
            if (small) tiles.Add(new Tile(new Place(patch, HilbertCurve.Distance(Shifted(~0))), level, box));
            else for (int child = 0; child < 1 << corner.Length; child++) Cut(level, patch, Shifted(child), side / 2);
        }
    }

    /// <summary>Where the curve passes through the middle of a box of cells.</summary>
    public static Place PlaceOf(Space space, int level, int patch, IndexBox cells)
    {
        Span<double> middle = stackalloc double[space.Dimension];
        for (int d = 0; d < middle.Length; d++)
            middle[d] = (cells[d].Start + cells[d].End) / 2.0 / CellsPerUnit(space, level, patch, d);
        return new Place(patch, HilbertCurve.Distance(middle));
    }

    /// <summary>
    /// A patch lies in the unit cube with its coarsest cells as cubes, so that shares are compact however long it is.
    /// </summary>
    private static double CellsPerUnit(Space space, int level, int patch, int direction)
    {
        Grid coarsest = space.Layers[0][patch].Grid;
        double longest = Math.Max(coarsest[0].Cells, Math.Max(coarsest[1].Cells, coarsest[2].Cells));
        return longest * (space.Layers[level][patch].Grid[direction].Cells / coarsest[direction].Cells);
    }

    /// <summary>The first function whose centre lies beyond a position, which is given in cells.</summary>
    private static long FirstBeyond(Grid grid, int direction, double position)
    {
        long cell = (long)Math.Min(position + 0.5, grid[direction].Cells);
        if (cell == 0) return 0;
        return Math.Min(grid[direction].FirstFunction(cell) + grid[direction].Degree / 2, grid[direction].Functions);
    }
}
