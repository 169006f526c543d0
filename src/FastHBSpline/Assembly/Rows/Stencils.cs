using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;

namespace FastHBSpline.Assembly;

/// <summary>
/// One worker's source of matrix values. A row's stencil at a depth is the form between its function and each B-spline of
/// that level that overlaps it, laid out as <see cref="ColumnWindow.Stride"/> says.
/// </summary>
internal abstract unsafe class Stencils
{
    private readonly List<Scratch<double>> buffers = [];

    /// <summary>The stencil at a depth, after <see cref="Compute"/>.</summary>
    public double* this[int depth] => buffers[depth].Pointer;

    /// <summary>Starts a tile.</summary>
    public abstract void Begin(RowNeighbourhood neighbourhood);

    /// <summary>Moves to a run of the tile's rows.</summary>
    public virtual void Enter(Run run)
    {
    }

    /// <summary>Computes a row's stencils at each depth where it has a column.</summary>
    /// <param name="neighbourhood">The tile.</param>
    /// <param name="row">The row.</param>
    /// <param name="transposed">Whether the row's function is the trial function rather than the test function.</param>
    public abstract void Compute(RowNeighbourhood neighbourhood, RowPlace row, bool transposed);

    /// <summary>Where the stencil at a depth goes.</summary>
    protected Scratch<double> Buffer(int depth)
    {
        while (buffers.Count <= depth) buffers.Add(new Scratch<double>());
        return buffers[depth];
    }
}
