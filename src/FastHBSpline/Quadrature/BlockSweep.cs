using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Quadrature;

/// <summary>
/// One worker's walk over the Gauss points of a block, a plane of constant z at a time so that its arrays stay in cache.
/// A plane covers the block's whole box, with x fastest; points outside the mask have the weight zero.
/// </summary>
internal sealed unsafe class BlockSweep
{
    private readonly GaussRule[] rules = new GaussRule[3];
    private readonly Scratch<double>[] lineWeights = [new(), new(), new()];
    private readonly Scratch<double> planeWeights = new();
    private readonly List<(int Start, int Length)> segments = [];
    private readonly Channel[] normal = new Channel[3];
    private Block? block;

    public BlockSweep() => Map = new BlockMap(Algebra);

    public PointAlgebra Algebra { get; } = new();

    public BlockMap Map { get; }

    /// <summary>The level's B-splines along each direction.</summary>
    public AxisBasis[] Basis { get; } = [new(0), new(1), new(2)];

    public Block Block => block ?? throw new InvalidOperationException("No block has begun.");

    public int Dimension => Map.Data.Patch.Dimension;

    /// <summary>The parametric width of the block's narrowest cell, along each direction.</summary>
    public double[] Widths { get; } = new double[3];

    /// <summary>The present plane.</summary>
    public int Plane { get; private set; }

    /// <summary>The ranges of the plane's points that lie in the mask.</summary>
    public List<(int Start, int Length)> Segments => segments;

    /// <summary>The Gauss weight times the physical measure of volume, or of surface on a face.</summary>
    public Channel Weight { get; private set; }

    /// <summary>On a face, the unit normal out of its cell.</summary>
    public ReadOnlySpan<Channel> Normal => normal;

    public GaussRule Rule(int direction) => rules[direction];

    /// <summary>Starts a block, before its first plane.</summary>
    /// <param name="plan">The rules and maps.</param>
    /// <param name="next">The block.</param>
    /// <param name="traces">For faces on a side of the patch: keep only the functions that do not vanish there.</param>
    public void Begin(QuadraturePlan plan, Block next, bool traces = false)
    {
        (block, Plane) = (next, -1);
        segments.Clear();
        Grid grid = plan.Space.Layers[next.Level][next.Patch].Grid;
        for (int d = 0; d < 3; d++)
        {
            GaussRule rule = rules[d] = plan.Rule(next, d);
            Interval cells = next.Cells[d];
            if (traces && d == next.Normal) Basis[d].FillOnes(Grid.Side(grid.AllFunctions, d, next.IsUpper)[d], rule);
            else Basis[d].FillSpace(grid[d], cells, rule);
            double* weights = lineWeights[d].Reserve(Basis[d].Points);
            Widths[d] = 1;
            for (long cell = cells.Start; cell < cells.End; cell++)
            {
                double width = grid[d].Width(cell);
                Widths[d] = Math.Min(Widths[d], width);
                foreach (double weight in rule.Weights) *weights++ = d == next.Normal ? 1 : weight * width;
            }
        }

        Map.Begin(plan.Maps[next.Patch], grid, next.Cells, rules);
    }

    /// <summary>Moves to the next plane that has a point in the mask.</summary>
    public bool NextPlane()
    {
        AxisBasis z = Basis[2];
        while (++Plane < z.Points && Plane % z.PointsPerCell == 0 && !MaskLayer(Plane / z.PointsPerCell))
            Plane += z.PointsPerCell - 1;
        if (Plane >= z.Points) return false;

        Algebra.Begin(Basis[0].Points * Basis[1].Points);
        Map.Enter(Plane);
        Weight = Algebra.Sum(new Channel(planeWeights.Pointer, lineWeights[2].Pointer[Plane]) * Map.Volume);
        if (Block.Side == 0)
        {
            if (FindNotPositive(Map.Volume) is { } point)
                throw new InvalidInputException(Invariant($"The map of patch {Block.Patch + 1} folds or is singular at {point}."))
                { Key = "domain" };
            return true;
        }

        // The gradient of the parameter across the face is normal to it, and its length turns volume into surface.
        for (int m = 0; m < 3; m++) normal[m] = Map.Inverse(Block.Normal, m);
        Channel length = Algebra.Sqrt(Map.PullBack(Block.Normal, normal)),
            unit = (Block.IsUpper ? 1 : -1) * Algebra.Reciprocal(length);
        for (int m = 0; m < 3; m++) normal[m] = Algebra.Sum(normal[m] * unit);
        Weight = Algebra.Sum(Weight * length);
        return true;
    }

    /// <summary>The physical gradient of a spline of this block.</summary>
    public void Gradient(TensorSpline spline, Span<Channel> gradient)
    {
        Span<Channel> slopes = stackalloc Channel[3];
        for (int a = 0; a < 3; a++) slopes[a] = spline.At(Plane, Derivative.Along(a), Algebra);
        for (int m = 0; m < 3; m++) gradient[m] = Map.Gradient(m, slopes);
    }

    /// <summary>The coordinates of a point in the mask where a channel is not positive, if there is one.</summary>
    public string? FindNotPositive(Channel values)
    {
        if (Algebra.IsPositive(values)) return null;
        foreach ((int start, int length) in segments)
        {
            for (int i = start; i < start + length; i++)
            {
                if (values[i] > 0) continue;
                (double x, double y, double z) = (Map.Position(0)[i], Map.Position(1)[i], Map.Position(2)[i]);
                return Dimension == 2 ? Invariant($"({x:G9}, {y:G9})") : Invariant($"({x:G9}, {y:G9}, {z:G9})");
            }
        }

        return null;
    }

    // Sets the segments and the weights along x and y for one layer of cells. Returns whether the mask has any cell in it.
    private bool MaskLayer(int layer)
    {
        (AxisBasis x, AxisBasis y, IndexBox cells) = (Basis[0], Basis[1], Block.Cells);
        int inMask = Block.Mask.CountWithin(cells.With(2, Interval.Of(cells.Z.Start + layer)));
        bool wasFull = segments is [var only] && only.Length == x.Points * y.Points;
        if (inMask == 0 || (wasFull && inMask == x.Cells * y.Cells)) return inMask > 0;

        double* weights = planeWeights.Zeros(x.Points * y.Points), alongX = lineWeights[0].Pointer;
        segments.Clear();
        for (int j = 0; j < y.Cells; j++)
        {
            IndexSet.Cursor runs =
                Block.Mask.Within(new IndexBox(cells.X, Interval.Of(cells.Y.Start + j), Interval.Of(cells.Z.Start + layer)));
            for (int line = j * y.PointsPerCell; line < (j + 1) * y.PointsPerCell; line++)
            {
                foreach ((Run run, _) in runs)
                {
                    int first = (int)(run.Start - cells.X.Start) * x.PointsPerCell, length = run.Along.Count * x.PointsPerCell;
                    int start = (line * x.Points) + first;
                    double alongY = lineWeights[1].Pointer[line];
                    for (int i = 0; i < length; i++) weights[start + i] = alongX[first + i] * alongY;
                    if (segments.Count > 0 && segments[^1].Start + segments[^1].Length == start)
                        segments[^1] = (segments[^1].Start, segments[^1].Length + length);
                    else segments.Add((start, length));
                }
            }
        }

        return true;
    }
}
