using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;

namespace FastHBSpline.Assembly;

/// <summary>
/// The matrix of one step of sum factorisation. Its rows are the pairs of functions along a direction; column (point, t) holds
/// their product at the point, differentiated as pattern t says: bit 0 for the test function, and bit 1 for the trial function.
/// </summary>
internal sealed unsafe class PairTable(int direction)
{
    private readonly BandMatrix matrix = new(direction);
    private (int Version, int Patterns, int Pairs, int? Cell) built;

    /// <param name="basis">The functions; always the same object.</param>
    /// <param name="layout">Their pairs.</param>
    /// <param name="patterns">A bit for each pattern in use. The columns of a point are these in ascending order.</param>
    /// <param name="only">If given, the table has just this cell's points and pairs.</param>
    public BandMatrix For(AxisBasis basis, PairLayout layout, int patterns, int? only = null)
    {
        if (built == (basis.Version, patterns, layout.Count, only)) return matrix;
        built = (basis.Version, patterns, layout.Count, only);
        int terms = int.PopCount(patterns), points = basis.PointsPerCell;
        (int firstCell, int endCell) = only is int single ? (single, single + 1) : (0, basis.Cells);
        if (only is null) Shape(basis, layout, points * terms);
        else ShapeOnCell(basis, layout, points * terms, firstCell);
        for (int pattern = 0, t = 0; pattern < 4; pattern++)
        {
            if ((patterns & (1 << pattern)) == 0) continue;
            for (int cell = firstCell; cell < endCell; cell++)
            {
                for (int a = 0; a < basis.Order; a++)
                {
                    for (int b = 0; b < (layout.IsHalf ? a + 1 : basis.Order); b++)
                    {
                        int pair = layout.Index(basis.First(cell) + a, basis.First(cell) + b);
                        double* test = basis.Values(cell, pattern & 1, a), trial = basis.Values(cell, pattern >> 1, b);
                        for (int g = 0; g < points; g++)
                            matrix[pair, ((((cell - firstCell) * points) + g) * terms) + t] = test[g] * trial[g];
                    }
                }
            }

            t++;
        }

        return matrix;
    }

    private void ShapeOnCell(AxisBasis basis, PairLayout layout, int columns, int cell)
    {
        matrix.Reset(layout.Count, columns);
        Span<int> pairs = stackalloc int[basis.Order * basis.Order];
        for (int n = 0; n < pairs.Length; n++)
        {
            pairs[n] = layout.Index(basis.First(cell) + (n / basis.Order), basis.First(cell) + (n % basis.Order));
            matrix.SetRange(pairs[n], 0, columns);
        }

        matrix.SetOrder(pairs);
        matrix.Pack();
    }

    // A pair's columns are those of the cells that its functions share.
    private void Shape(AxisBasis basis, PairLayout layout, int columnsPerCell)
    {
        const int Digit = 1 << 10;
        int functions = layout.Functions.Count;
        matrix.Reset(layout.Count, basis.Cells * columnsPerCell);
        Span<(int First, int End)> cells = stackalloc (int, int)[functions];
        Span<int> order = stackalloc int[layout.Count];
        for (int a = 0; a < functions; a++) cells[a] = basis.CellsOf(a);
        for (int a = 0; a < functions; a++)
        {
            for (int b = layout.Low(a); b < layout.High(a); b++)
            {
                int pair = layout.Index(a, b), first = cells[Math.Max(a, b)].First, end = cells[Math.Min(a, b)].End;
                matrix.SetRange(pair, first * columnsPerCell, end * columnsPerCell);
                order[pair] = (((first * Digit) + (first % 2 == 0 ? end : Digit - 1 - end)) * Digit * 4) + pair;
            }
        }

        if (direction > 0)
        {
            // By first cell, and then by last cell, up and down in turn: neighbours in this order have nearly the same range.
            order.Sort();
            foreach (ref int key in order) key %= Digit * 4;
            matrix.SetOrder(order);
        }

        matrix.Pack();
    }
}
