using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;

namespace FastHBSpline.Quadrature;

/// <summary>The unit of quadrature: some cells of one level and patch, or the same face of each of them.</summary>
/// <param name="Level">The level.</param>
/// <param name="Patch">The patch, from 0.</param>
/// <param name="Cells">The bounding box of the cells.</param>
/// <param name="Mask">A set whose members inside the box are the cells.</param>
/// <param name="Side">0 for the cells themselves; else which face, numbered as the sides of a patch.</param>
internal sealed record Block(int Level, int Patch, IndexBox Cells, IndexSet Mask, int Side = 0)
{
    /// <summary>The direction across the faces, or -1.</summary>
    public int Normal => Side == 0 ? -1 : (Side - 1) / 2;

    public bool IsUpper => Side % 2 == 0;

    /// <summary>For faces on a side of the patch, that side.</summary>
    public PatchSide PatchSide => new(Patch + 1, Side);

    /// <summary>
    /// The tiles that bound a patch's blocks, on every level. Larger blocks share fewer functions with their neighbours;
    /// smaller ones stay in cache. Length along x costs least, since it only fills more vectors.
    /// </summary>
    public static Tiling TilingOf(Space space, int patch)
    {
        Grid grid = space.Layers[0][patch].Grid;
        return new Tiling(Size(0), Size(1), Size(2));

        int Size(int d)
        {
            int functions = space.Dimension == 2 ? (grid[d].Degree <= 4 ? 16 : 8) : (grid[d].Degree <= 6 ? 8 : 6);
            if (space.Dimension == 3 && d == 0) functions *= 2;
            return Math.Max(2, functions / grid[d].FunctionsPerCell);
        }
    }

    /// <summary>The blocks of all active cells.</summary>
    public static List<Block> OfCells(Space space)
    {
        var blocks = new List<Block>();
        for (int level = 0; level < space.Levels; level++)
            for (int patch = 0; patch < space.Layers[level].Length; patch++)
                blocks.AddRange(Of(space, level, patch, space.Layers[level][patch].ActiveCells, 0));
        return blocks;
    }

    /// <summary>The blocks of the active cells' faces on a side of a patch.</summary>
    public static List<Block> OfSide(Space space, PatchSide side)
    {
        var blocks = new List<Block>();
        for (int level = 0; level < space.Levels; level++)
        {
            Layer layer = space.Layers[level][side.PatchIndex];
            IndexSet cells = layer.ActiveCells.Intersect(Grid.Side(layer.Grid.AllCells, side.Direction, side.IsUpper));
            blocks.AddRange(Of(space, level, side.PatchIndex, cells, side.Side));
        }

        return blocks;
    }

    public static List<Block> Of(Space space, int level, int patch, IndexSet cells, int side) =>
        cells.IsEmpty ? [] : TilingOf(space, patch).Cut(cells).ConvertAll(box => new Block(level, patch, box, cells, side));
}
