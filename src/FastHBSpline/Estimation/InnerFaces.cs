using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;

namespace FastHBSpline.Estimation;

/// <summary>
/// The other side of a block of inner faces: the same faces, as those of the cells of the same level beyond them.
/// </summary>
/// <param name="Block">Those cells. They may lie inside coarser active cells.</param>
/// <param name="Directions">Direction d of the first block is <c>Directions[d]</c> of this one.</param>
/// <param name="Reversed">Whether it runs the other way.</param>
internal sealed record Beyond(Block Block, int[] Directions, bool[] Reversed)
{
    /// <summary>The cell beyond the face of one cell of the first block.</summary>
    public IndexBox Opposite(Block near, IndexBox cell)
    {
        IndexBox result = Block.Cells;
        for (int d = 0; d < 3; d++)
        {
            Interval range = result[Directions[d]];
            long offset = cell[d].Start - near.Cells[d].Start;
            result = result.With(Directions[d], Interval.Of(Reversed[d] ? range.Last - offset : range.Start + offset));
        }

        return result;
    }
}

/// <summary>
/// Finds the faces where a function of the space is only C⁰: interfaces, and knots of multiplicity p. Each belongs to the finer
/// cell beside it, and between equals to the one that comes first.
/// </summary>
internal static class InnerFaces
{
    private static readonly int[] Same = [0, 1, 2];

    public static List<(Block Near, Beyond Far)> Of(Space space)
    {
        var faces = new List<(Block, Beyond)>();
        for (int level = 0; level < space.Levels; level++)
        {
            foreach (Seam seam in space.Seams) AddInterface(space, level, seam, faces);
            for (int patch = 0; patch < space.Layers[level].Length; patch++)
            {
                for (int d = 0; d < space.Dimension; d++)
                {
                    AddKinks(space, level, PatchSide.Of(patch, d, upper: false), faces);
                    AddKinks(space, level, PatchSide.Of(patch, d, upper: true), faces);
                }
            }
        }

        return faces;
    }

    /// <summary>
    /// The B-splines of each layer that are needed to write a function on the cells at both sides of the faces.
    /// </summary>
    public static IndexSet[][] Reach(Space space, List<(Block Near, Beyond Far)> faces)
    {
        IndexSet[][] cells = space.Map((_, _, _) => IndexSet.Empty);
        foreach (Block far in faces.Select(face => face.Far.Block).DistinctBy(block => block.Mask))
            cells[far.Level][far.Patch] = cells[far.Level][far.Patch].Union(far.Mask);
        for (int level = space.Levels - 1; level > 0; level--)
            for (int patch = 0; patch < cells[level].Length; patch++)
                cells[level - 1][patch] = cells[level - 1][patch].Union(
                    space.Layers[level][patch].Grid.ParentCells(cells[level][patch]));
        return space.Map(
            (level, patch, layer) => layer.Reach.Union(layer.Grid.FunctionsOn(cells[level][patch].Except(layer.Region))));
    }

    private static void AddInterface(Space space, int level, Seam seam, List<(Block, Beyond)> faces)
    {
        (Layer near, Layer far) = (space.Layers[level][seam.From.PatchIndex], space.Layers[level][seam.To.PatchIndex]);
        Seam back = Array.Find(space.Seams, other => other.From == seam.To)!;
        IndexSet cells = near.ActiveCells.Intersect(Grid.Side(near.Grid.AllCells, seam.From.Direction, seam.From.IsUpper))
            .Except(back.Carry(seam.IsForward ? far.Split : far.Region, far.Grid.AllCells, near.Grid.AllCells));
        IndexSet opposite = seam.Carry(cells, near.Grid.AllCells, far.Grid.AllCells);
        foreach (Block block in Block.Of(space, level, seam.From.PatchIndex, cells, seam.From.Side))
        {
            var other = new Block(level, seam.To.PatchIndex, seam.Carry(block.Cells, far.Grid.AllCells), opposite, seam.To.Side);
            faces.Add((block, new Beyond(other, seam.Directions, seam.Reversed)));
        }
    }

    // The given face of each active cell, where it lies on a kink.
    private static void AddKinks(Space space, int level, PatchSide face, List<(Block, Beyond)> faces)
    {
        (Layer layer, int d, int step) = (space.Layers[level][face.PatchIndex], face.Direction, face.IsUpper ? 1 : -1);
        List<Interval> kinks = layer.Grid[d].Kinks();
        if (kinks.Count == 0) return;
        IndexSet owners = layer.ActiveCells.Except(Shift(face.IsUpper ? layer.Split : layer.Region, -step));
        foreach (Interval breaks in kinks)
        {
            IndexSet cells = owners.Intersect(layer.Grid.AllCells.With(d, face.IsUpper ? breaks.Shift(-1) : breaks)),
                opposite = Shift(cells, step);
            foreach (Block block in Block.Of(space, level, face.PatchIndex, cells, face.Side))
            {
                IndexBox beyond = block.Cells.With(d, block.Cells[d].Shift(step));
                Block other = block with { Cells = beyond, Mask = opposite, Side = face.Side - step };
                faces.Add((block, new Beyond(other, Same, new bool[3])));
            }
        }

        IndexSet Shift(IndexSet set, int by) => set.Image((direction, range) => direction == d ? range.Shift(by) : range);
    }
}
