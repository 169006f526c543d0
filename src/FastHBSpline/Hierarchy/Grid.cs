using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Hierarchy;

/// <summary>The tensor-product cells and B-splines of one level of one patch.</summary>
internal sealed class Grid(Axis x, Axis y, Axis z)
{
    public Axis this[int direction] => direction == 0 ? x : direction == 1 ? y : z;

    public IndexBox AllCells => new(new(0, x.Cells), new(0, y.Cells), new(0, z.Cells));

    public IndexBox AllFunctions => new(new(0, x.Functions), new(0, y.Functions), new(0, z.Functions));

    /// <summary>The layer of a box that lies on one of its sides.</summary>
    public static IndexBox Side(IndexBox box, int direction, bool upper) =>
        box.With(direction, Interval.Of(upper ? box[direction].Last : box[direction].Start));

    public Grid Finer() => new(x.Finer(), y.Finer(), z.Finer());

    public IndexBox FunctionsOn(IndexBox cells) => new(x.FunctionsOn(cells.X), y.FunctionsOn(cells.Y), z.FunctionsOn(cells.Z));

    public IndexBox Support(IndexBox functions) => new(x.Support(functions.X), y.Support(functions.Y), z.Support(functions.Z));

    public IndexBox ParentCells(IndexBox cells) => new(x.ParentCells(cells.X), y.ParentCells(cells.Y), z.ParentCells(cells.Z));

    public IndexSet FunctionsOn(IndexSet cells) => cells.Image((d, range) => this[d].FunctionsOn(range));

    public IndexSet Support(IndexSet functions) => functions.Image((d, range) => this[d].Support(range));

    public IndexSet ChildCells(IndexSet cells) => cells.Image((d, range) => this[d].ChildCells(range));

    public IndexSet ParentCells(IndexSet cells) => cells.Image((d, range) => this[d].ParentCells(range));

    public IndexSet Children(IndexSet functions, Grid finer) => functions.Image((d, range) => this[d].Children(range, finer[d]));

    /// <summary>The functions whose support lies in the cells, given those that do not vanish on them.</summary>
    public IndexSet FunctionsInside(IndexSet cells, IndexSet touching) =>
        touching.Except(FunctionsOn(Support(touching).Except(cells)));
}
