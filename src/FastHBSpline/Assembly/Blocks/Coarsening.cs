using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Assembly;

/// <summary>
/// Carries a block's matrix M to the next coarser level as Pᵀ M P, with the two-scale relation P, one direction at a time.
/// So no coarse function is ever evaluated on a fine cell.
/// </summary>
internal sealed unsafe class Coarsening
{
    private readonly TwoScale relation = new();
    private readonly BandMatrix[] matrices = [new(0), new(1), new(2)];
    private readonly Arena arena = new();

    /// <summary>Whether truncation leaves any function of a block matrix with these cells and this side.</summary>
    public static bool LeavesAny(Grid fine, IndexBox cells, int side, IndexSet truncated)
    {
        IndexBox functions = fine.FunctionsOn(cells);
        if (side > 0) functions = Grid.Side(functions, (side - 1) / 2, upper: side % 2 == 0);
        return truncated.CountWithin(functions) < functions.Volume;
    }

    /// <summary>The coarser matrix.</summary>
    /// <param name="matrix">A matrix of the fine level.</param>
    /// <param name="fine">The fine level.</param>
    /// <param name="coarse">The coarse level.</param>
    /// <param name="truncated">The fine functions that truncation takes out of the coarse ones.</param>
    /// <param name="pool">Where the result's buffer comes from.</param>
    public BlockMatrix Apply(BlockMatrix matrix, Grid fine, Grid coarse, IndexSet truncated, BufferPool<double> pool)
    {
        arena.Depth = 0;
        double* source = truncated.Meets(matrix.Functions) ? Truncate(matrix, truncated) : matrix.Values;
        var result = new BlockMatrix(coarse, matrix.Patch, coarse.ParentCells(matrix.Cells), matrix.Side, matrix.X.IsHalf, pool);
        for (int d = 2; d >= 0; d--)
        {
            relation.Fill(coarse[d], fine[d], matrix[d].Functions);
            Build(matrix[d], result[d], matrices[d], mirrored: false);
        }

        int lines = result.Y.Count * result.Z.Count;
        double* afterY = arena.Take(result.Y.Count * matrix.Z.Count * matrix.X.Count),
            afterZ = arena.Take(lines * matrix.X.Count);
        matrices[1].MultiplyPlanes(source, 1, matrix.Z.Count * matrix.X.Count, afterY);
        matrices[2].MultiplyPlanes(afterY, result.Y.Count, matrix.X.Count, afterZ);
        matrices[0].MultiplyLines(afterZ, lines, result.Values);
        if (!matrix.X.IsHalf) return result;

        // The x pairs that are not stored are those of the line with the y and z pairs exchanged.
        double* mirrored = arena.Take(result.Size);
        Build(matrix.X, result.X, matrices[0], mirrored: true);
        matrices[0].MultiplyLines(afterZ, lines, mirrored);
        result.AddToExchangedLines(mirrored);
        return result;
    }

    // Row (A, B) has c(A, a) c(B, b) in column (a, b). Mirrored, it has c(B, a) c(A, b) there, for b < a.
    private void Build(PairLayout fine, PairLayout coarse, BandMatrix matrix, bool mirrored)
    {
        (long firstChild, long firstParent) = (fine.Functions.Start, coarse.Functions.Start);
        Span<Interval> children = stackalloc Interval[coarse.Functions.Count];
        for (int n = 0; n < children.Length; n++)
            children[n] = relation.ChildrenOf(firstParent + n, fine.Functions).Shift(-firstChild);
        matrix.Reset(coarse.Count, fine.Count);
        foreach (bool filling in (ReadOnlySpan<bool>)[false, true])
        {
            if (filling) matrix.Pack();
            for (int test = 0; test < children.Length; test++)
            {
                for (int trial = coarse.Low(test); trial < coarse.High(test); trial++)
                {
                    int row = coarse.Index(test, trial), first = int.MaxValue, end = 0;
                    (int ofA, int ofB) = mirrored ? (trial, test) : (test, trial);
                    for (int a = (int)children[ofA].Start; a < children[ofA].End; a++)
                    {
                        int low = Math.Max(fine.Low(a), (int)children[ofB].Start),
                            high = Math.Min(mirrored ? a : fine.High(a), (int)children[ofB].End);
                        if (low < high) (first, end) = (Math.Min(first, fine.Index(a, low)), fine.Index(a, high));
                        for (int b = low; filling && b < high; b++)
                            matrix[row, fine.Index(a, b)] =
                                relation[firstParent + ofA, firstChild + a] * relation[firstParent + ofB, firstChild + b];
                    }

                    if (!filling) matrix.SetRange(row, first, end);
                }
            }
        }
    }

    // A copy without the rows and columns of the truncated functions.
    private double* Truncate(BlockMatrix matrix, IndexSet truncated)
    {
        (IndexBox box, PairLayout x, PairLayout y, PairLayout z) = (matrix.Functions, matrix.X, matrix.Y, matrix.Z);
        var keep = new Span<double>(arena.Take(box.Volume), box.Volume);
        keep.Fill(1);
        foreach ((Run run, _) in truncated.Within(box)) keep.Slice(box.Offset(run.Start, run.J, run.K), run.Along.Count).Clear();

        // For each line of functions, whether each x pair's test function is kept, and whether its trial function is.
        int lines = box.Y.Count * box.Z.Count;
        double* tests = arena.Take(lines * x.Count), trials = arena.Take(lines * x.Count), copy = arena.Take(matrix.Size);
        for (int line = 0, n = 0; line < lines; line++)
            for (int a = 0; a < box.X.Count; a++)
                for (int b = x.Low(a); b < x.High(a); b++, n++)
                    (tests[n], trials[n]) = (keep[(line * box.X.Count) + a], keep[(line * box.X.Count) + b]);

        double* source = matrix.Values, target = copy;
        for (int ay = 0; ay < box.Y.Count; ay++)
            for (int by = y.Low(ay); by < y.High(ay); by++)
                for (int az = 0; az < box.Z.Count; az++)
                    for (int bz = z.Low(az); bz < z.High(az); bz++, source += x.Count, target += x.Count)
                        Mask(source, tests + (((az * box.Y.Count) + ay) * x.Count),
                            trials + (((bz * box.Y.Count) + by) * x.Count), target, x.Count);
        return copy;
    }

    // Lines are written in order, so a last vector may run over into the next.
    private static void Mask(double* source, double* tests, double* trials, double* target, int count)
    {
        for (int n = 0; n < count; n += LanesNative.Count)
            (LanesNative.Load(source + n) * LanesNative.Load(tests + n) * LanesNative.Load(trials + n)).Store(target + n);
    }
}
