using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Quadrature;

/// <summary>
/// B-splines and their first two derivatives at a block's points along one direction. Points and functions count from the
/// block's first. One worker fills it again and again, which costs nothing while the cells stay the same.
/// </summary>
internal sealed unsafe class AxisBasis(int direction)
{
    private const int Derivatives = 3;

    private readonly Scratch<double> values = new(), nodes = new();
    private readonly Scratch<int> firsts = new();
    private readonly BandMatrix?[] matrices = new BandMatrix?[2 * Derivatives];
    private (object? Knots, Axis? Axis, Interval Cells, GaussRule? Rule) key;
    private int stride, built;

    /// <summary>Changes whenever the contents do.</summary>
    public int Version { get; private set; }

    /// <summary>The functions that do not vanish on a cell.</summary>
    public int Order { get; private set; }

    public int Cells => key.Cells.Count;

    public int PointsPerCell { get; private set; }

    public int Points => Cells * PointsPerCell;

    public Interval Functions { get; private set; }

    /// <summary>The first function on a cell.</summary>
    public int First(int cell) => firsts.Pointer[cell];

    /// <summary>A derivative of a cell's function a, at the cell's points.</summary>
    public double* Values(int cell, int derivative, int a) =>
        values.Pointer + (((((cell * Derivatives) + derivative) * Order) + a) * stride);

    /// <summary>The B-splines of a level.</summary>
    public void FillSpace(Axis axis, Interval cells, GaussRule rule)
    {
        if (!Begin(axis, axis, cells, rule, axis.Degree + 1, axis.FunctionsOn(cells))) return;
        double* knots = stackalloc double[(2 * axis.Degree) + 1];
        for (int c = 0; c < Cells; c++)
        {
            long cell = cells.Start + c;
            axis.LocalKnots(cell, new Span<double>(knots, 2 * axis.Degree));
            for (int g = 0; g < rule.Count; g++) nodes.Pointer[g] = rule.Nodes[g] * axis.Width(cell);
            Evaluate(c, axis.FirstFunction(cell), knots);
        }
    }

    /// <summary>The B-splines of a map, at the points of a level's cells.</summary>
    public void FillMap(double[] knots, int degree, Axis axis, Interval cells, GaussRule rule)
    {
        if (!Begin(knots, axis, cells, rule, degree + 1, new Interval(FirstOn(cells.Start), FirstOn(cells.Last) + degree + 1)))
            return;
        fixed (double* all = knots)
        {
            for (int c = 0; c < Cells; c++)
            {
                int first = FirstOn(cells.Start + c);
                for (int g = 0; g < rule.Count; g++) nodes.Pointer[g] = axis.Position(cells.Start + c, rule.Nodes[g]);
                Evaluate(c, first, all + first + 1);
            }
        }

        int FirstOn(long cell) => BSpline.FirstFunction(knots, degree, axis.Position(cell, 0.5));
    }

    /// <summary>
    /// One function on each cell, equal to 1. They are the cells' indicators; and across a side of a patch, the single
    /// B-spline that does not vanish there.
    /// </summary>
    public void FillOnes(Interval functions, GaussRule rule)
    {
        if (!Begin(null, null, functions, rule, 1, functions)) return;
        for (int c = 0; c < Cells; c++) Evaluate(c, functions.Start + c, null);
    }

    /// <summary>The matrix from coefficients to a derivative's values at the points.</summary>
    public BandMatrix ToPoints(int derivative)
    {
        if (IsBuilt(derivative, out BandMatrix matrix)) return matrix;
        matrix.Reset(Points, Functions.Count);
        for (int c = 0; c < Cells; c++)
            for (int g = 0; g < PointsPerCell; g++) matrix.SetRange((c * PointsPerCell) + g, First(c), First(c) + Order);
        matrix.Pack();
        for (int c = 0; c < Cells; c++)
            for (int a = 0; a < Order; a++)
                for (int g = 0; g < PointsPerCell; g++)
                    matrix[(c * PointsPerCell) + g, First(c) + a] = Values(c, derivative, a)[g];
        return matrix;
    }

    /// <summary>Its transpose, which tests values at the points with each function.</summary>
    public BandMatrix ToFunctions(int derivative)
    {
        if (IsBuilt(Derivatives + derivative, out BandMatrix matrix)) return matrix;
        matrix.Reset(Functions.Count, Points);
        for (int i = 0; i < Functions.Count; i++)
        {
            (int first, int end) = CellsOf(i);
            matrix.SetRange(i, first * PointsPerCell, end * PointsPerCell);
        }

        matrix.Pack();
        for (int c = 0; c < Cells; c++)
            for (int a = 0; a < Order; a++)
                for (int g = 0; g < PointsPerCell; g++)
                    matrix[First(c) + a, (c * PointsPerCell) + g] = Values(c, derivative, a)[g];
        return matrix;
    }

    /// <summary>The block's cells on which a function does not vanish.</summary>
    public (int First, int End) CellsOf(int function)
    {
        int first = 0, end = Cells;
        while (First(first) + Order <= function) first++;
        while (First(end - 1) > function) end--;
        return (first, end);
    }

    private bool Begin(object? knots, Axis? axis, Interval cells, GaussRule rule, int order, Interval functions)
    {
        if (key.Knots == knots && key.Axis == axis && key.Cells == cells && ReferenceEquals(key.Rule, rule)) return false;
        key = (knots, axis, cells, rule);
        (Order, PointsPerCell, Functions, stride, built) = (order, rule.Count, functions, Simd.Pad(rule.Count), 0);
        Version++;
        values.Reserve(Cells * Derivatives * order * stride);
        firsts.Reserve(Cells);
        nodes.Zeros(stride);
        return true;
    }

    private void Evaluate(int cell, long firstFunction, double* knots)
    {
        firsts.Pointer[cell] = (int)(firstFunction - Functions.Start);
        BSpline.Evaluate(knots, Order - 1, nodes.Pointer, PointsPerCell, Derivatives - 1, Values(cell, 0, 0), stride);
    }

    private bool IsBuilt(int index, out BandMatrix matrix)
    {
        matrix = matrices[index] ??= new BandMatrix(direction);
        bool was = (built & (1 << index)) != 0;
        built |= 1 << index;
        return was;
    }
}
