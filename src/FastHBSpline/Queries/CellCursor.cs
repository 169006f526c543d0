using FastHBSpline.Geometry;
using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Queries;

/// <summary>
/// One active cell at a time, with the B-splines of its level and the map. Points in it are given as fractions of its edges.
/// Each worker needs its own.
/// </summary>
internal sealed class CellCursor
{
    private readonly double[][] knots = new double[3][];
    private readonly List<int> candidates = [];
    private double centreDeterminant;

    public CellCursor(Space space)
    {
        Space = space;
        for (int d = 0; d < 3; d++) knots[d] = new double[2 * space.Layers[0][0].Grid[d].Degree];
    }

    public Space Space { get; }

    public Cell Cell { get; private set; }

    /// <summary>The cell as a box of its level.</summary>
    public IndexBox Index { get; private set; }

    /// <summary>The cell of the map that holds it.</summary>
    public KnotCell MapCell { get; private set; }

    public Patch Patch => Space.Domain.Patches[Cell.Patch - 1];

    public Grid Grid => Space.Layers[Cell.Level][Cell.Patch - 1].Grid;

    /// <summary>The count of B-splines on a cell, in one direction.</summary>
    public int Order(int direction) => knots[direction].Length / 2 + 1;

    public void MoveTo(Cell cell)
    {
        if (cell == Cell) return;
        (Cell, Index, centreDeterminant) = (cell, IndexBox.Of(cell.I, cell.J, cell.K), 0);
        for (int d = 0; d < 3; d++) Grid[d].LocalKnots(Index[d].Start, knots[d]);
        MapCell = Patch.CellAt(Parameter(new Point3(0.5, 0.5, 0.5)));
    }

    /// <summary>Moves to the active cell that holds a parameter, and returns the fractions of that point.</summary>
    public Point3 MoveTo(Location location)
    {
        Span<long> index = stackalloc long[3];
        int patch = location.PatchIndex, level = 0;
        for (; ; level++)
        {
            Layer layer = Space.Layers[level][patch];
            for (int d = 0; d < 3; d++)
            {
                // Rounding must not lead out of the parent.
                long found = layer.Grid[d].CellAt(location.Parameter[d]), split = layer.Grid[d].Split;
                index[d] = level == 0 ? found : Math.Clamp(found, index[d] * split, (index[d] + 1) * split - 1);
            }
            if (layer.Split.OrdinalOf(index[0], index[1], index[2]) < 0) break;
        }
        MoveTo(new Cell(patch + 1, level, index[0], index[1], index[2]));
        return new Point3(Fraction(0), Fraction(1), Fraction(2));

        double Fraction(int d) => (location.Parameter[d] - Grid[d].Position(Index[d].Start, 0)) / Grid[d].Width(Index[d].Start);
    }

    /// <summary>The same for a physical point; null if that is outside the domain.</summary>
    public Point3? MoveTo(Point3 point) => Space.Domain.Locator.Find(point, candidates) is { } found ? MoveTo(found) : null;

    public Point3 Parameter(Point3 fractions) =>
        new(Grid[0].Position(Cell.I, fractions.X), Grid[1].Position(Cell.J, fractions.Y), Grid[2].Position(Cell.K, fractions.Z));

    public MapValue Map(Point3 fractions) => Patch.Map(Parameter(fractions), MapCell);

    /// <summary>The values of one direction's B-splines, then their derivatives in the patch's parameter.</summary>
    public void Basis(int direction, double fraction, Span<double> result) =>
        BSpline.Evaluate(knots[direction], fraction * Grid[direction].Width(Index[direction].Start), derivatives: 1, result);

    /// <summary>Whether the Jacobian cannot be inverted, as may happen on the boundary of a patch.</summary>
    public bool IsSingular(in MapValue map)
    {
        if (centreDeterminant == 0) centreDeterminant = Math.Abs(Map(new Point3(0.5, 0.5, 0.5)).Determinant);
        return !(Math.Abs(map.Determinant) > 1e-8 * centreDeterminant);
    }

    /// <summary>Where to take the gradient instead of at a singular point: a millionth of the way to the centre.</summary>
    public static Point3 JustInside(Point3 fractions) => fractions + 1e-6 * (new Point3(0.5, 0.5, 0.5) - fractions);
}
