using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Assembly;

/// <summary>
/// Stencils of any form. On a row's own level, the stencil is the sum of the row's parts in the block matrices around it; each
/// coarser one follows from the one before by the two-scale relation.
/// </summary>
internal sealed unsafe class BlockStencils : Stencils
{
    private const int MaxWidth = (2 * SpaceOptions.MaxDegree) + 1;

    private readonly List<Restriction[]> restrictions = [];
    private readonly Scratch<double> truncated = new(), afterX = new(), afterZ = new();
    private readonly List<BlockMatrix> onRun = [];

    /// <summary>The block matrices that meet the next tile, in a fixed order.</summary>
    public List<BlockMatrix> Matrices { get; } = [];

    public override void Begin(RowNeighbourhood neighbourhood)
    {
        while (restrictions.Count < neighbourhood.Depths) restrictions.Add([new(0), new(1), new(2)]);
        for (int depth = 1; depth < neighbourhood.Depths; depth++)
            foreach (Restriction restriction in restrictions[depth]) restriction.Begin(neighbourhood, depth);
    }

    // A row reads a little of many lines, each far from the next. Fetching them all for the run first hides the latency.
    public override void Enter(Run run)
    {
        onRun.Clear();
        foreach (BlockMatrix matrix in Matrices)
        {
            (PairLayout x, PairLayout y, PairLayout z) = (matrix.X, matrix.Y, matrix.Z);
            Interval rows = x.Functions.Intersect(run.Along).Shift(-x.Functions.Start);
            if (rows.IsEmpty || !y.Functions.Contains(run.J) || !z.Functions.Contains(run.K)) continue;
            onRun.Add(matrix);
            int j = (int)(run.J - y.Functions.Start), k = (int)(run.K - z.Functions.Start), last = (int)rows.Last;
            int first = x.Index((int)rows.Start, x.Low((int)rows.Start)), count = x.Index(x.Reach(last) - 1, last) + 1 - first;
            for (int by = y.Low(j); by < y.High(j); by++)
            {
                for (int bz = z.Low(k); bz < z.High(k); bz++)
                {
                    Simd.Prefetch(matrix.Line(y.Index(j, by), z.Index(k, bz)) + first, count);
                    if (x.IsHalf) Simd.Prefetch(matrix.Line(y.Index(by, j), z.Index(bz, k)) + first, count);
                }
            }
        }
    }

    public override void Compute(RowNeighbourhood neighbourhood, RowPlace row, bool transposed)
    {
        ColumnWindow window = neighbourhood[0];
        double* stencil = Buffer(0).Zeros(window.StencilSize(row));
        IndexBox rows = neighbourhood.Tile.Rows;
        (long i, long j, long k) = (rows.X.Start + row.X, rows.Y.Start + row.Y, rows.Z.Start + row.Z);
        (int stride, int height) = (window.Stride(row), window.Along(1, row.Y).Count);
        foreach (BlockMatrix matrix in onRun)
        {
            if (!matrix.X.Functions.Contains(i)) continue;
            var part = new Part(matrix, Slice(matrix.X, i, window, 0, row.X), Slice(matrix.Y, j, window, 1, row.Y),
                Slice(matrix.Z, k, window, 2, row.Z));
            if (transposed)
            {
                AddColumn(part, part.X.Low, stencil, stride, height);
                continue;
            }

            if (Simd.Use512) AddRow<Lanes512>(part, stencil, stride, height);
            else AddRow<LanesNative>(part, stencil, stride, height);
            if (matrix.X.IsHalf) AddColumn(part, part.X.Function + 1, stencil, stride, height);
        }

        bool vanished = false;
        for (int depth = 1, deepest = neighbourhood.Deepest(row); depth <= deepest; depth++)
        {
            double* finer = vanished ? null : Truncate(neighbourhood[depth - 1], row, this[depth - 1]);
            vanished = finer == null;
            if (vanished) Buffer(depth).Zeros(neighbourhood[depth].StencilSize(row));
            else Restrict(neighbourhood, row, depth, finer);
        }
    }

    private static PartSlice Slice(PairLayout layout, long function, ColumnWindow window, int direction, int place)
    {
        int a = (int)(function - layout.Functions.Start), low = layout.Low(a);
        long stencilStart = window.Box[direction].Start + window.Along(direction, place).Start;
        return new PartSlice(a, low, layout.High(a) - low, layout.Index(a, low),
            (int)(layout.Functions.Start + low - stencilStart));
    }

    // The stencil's vectors stay aligned; the source is shifted to meet them, and masked.
    [MethodImpl(Simd.Kernel)]
    private static void AddRow<TV>(in Part part, double* stencil, nint stride, nint height) where TV : struct, ILanes<TV>
    {
        (PartSlice x, PartSlice y, PartSlice z) = (part.X, part.Y, part.Z);
        nint nextZ = part.Matrix.X.Count, nextY = nextZ * part.Matrix.Z.Count;
        for (int i = x.Place / TV.Count * TV.Count; i < x.Place + x.Count; i += TV.Count)
        {
            TV mask = default(TV).Where(Simd.FirstLanes<TV>(x.Place - i), Simd.FirstLanes<TV>(x.Place + x.Count - i));
            double* source = part.Matrix.Line(y.Pair, z.Pair) + x.Pair - x.Place + i,
                target = stencil + (((z.Place * height) + y.Place) * stride) + i;
            for (int j = 0; j < y.Count; j++, source += nextY, target += stride)
            {
                double* from = source, to = target;
                for (int k = 0; k < z.Count; k++, from += nextZ, to += height * stride)
                    (TV.Load(to) + TV.Load(from).Where(mask, default)).Store(to);
            }
        }
    }

    // The entries in which the row's function is the trial function, for its partners along x from the given one on.
    [MethodImpl(Simd.Kernel)]
    private static void AddColumn(in Part part, int firstPartner, double* stencil, nint stride, nint height)
    {
        (BlockMatrix matrix, PartSlice x, PartSlice y, PartSlice z) = (part.Matrix, part.X, part.Y, part.Z);
        int partners = matrix.X.Reach(x.Function) - firstPartner;
        if (partners == 0) return;
        nint* pairsX = stackalloc nint[MaxWidth], linesZ = stackalloc nint[MaxWidth];
        for (int i = 0; i < partners; i++) pairsX[i] = matrix.X.Index(firstPartner + i, x.Function);
        for (int k = 0; k < z.Count; k++) linesZ[k] = matrix.Z.Index(z.Low + k, z.Function) * matrix.X.Count;
        double* target = stencil + (((z.Place * height) + y.Place) * stride) + x.Place + firstPartner - x.Low;
        for (int j = 0; j < y.Count; j++, target += stride)
        {
            double* plane = matrix.Line(matrix.Y.Index(y.Low + j, y.Function), 0);
            for (nint i = 0; i < partners; i++)
            {
                double* from = plane + pairsX[i], to = target + i;
                for (nint k = 0; k < z.Count; k++, to += height * stride) *to += from[linesZ[k]];
            }
        }
    }

    private void Restrict(RowNeighbourhood neighbourhood, RowPlace row, int depth, double* source)
    {
        ColumnWindow fine = neighbourhood[depth - 1], coarse = neighbourhood[depth];
        Restriction[] along = restrictions[depth];
        BandMatrix x = along[0].At(neighbourhood, depth, row.X), y = along[1].At(neighbourhood, depth, row.Y),
            z = along[2].At(neighbourhood, depth, row.Z);
        int stride = coarse.Stride(row), lines = y.Columns * z.Columns;
        double* first = afterX.Reserve(lines * stride), second = afterZ.Reserve(fine.StencilSize(row));
        x.MultiplyLines(source, fine.Stride(row), lines, first, stride, stride, add: false);
        z.MultiplyPlanes(first, 1, y.Columns * stride, second);
        y.MultiplyPlanes(second, z.Rows, stride, Buffer(depth).Reserve(coarse.StencilSize(row)));
    }

    // The stencil without the functions that truncation takes out of the coarser ones, or null if they are all there is.
    [MethodImpl(Simd.Kernel)]
    private double* Truncate(ColumnWindow window, RowPlace row, double* stencil)
    {
        if (!window.Truncates) return stencil;
        ColumnWindow.Extent x = window.Along(0, row.X), y = window.Along(1, row.Y), z = window.Along(2, row.Z);
        int stride = window.Stride(row);
        double* target = truncated.Reserve(window.StencilSize(row));
        ulong anyKept = 0;
        Vector256<ulong> lanes = Vector256.Create(1UL, 2, 4, 8);
        for (int k = z.Start; k < z.End; k++)
        {
            for (int j = y.Start; j < y.End; j++)
            {
                ulong kept = (~window.Lines[(k * window.Height) + j].Truncated & x.Mask) >> x.Start;
                anyKept |= kept;
                for (int i = 0; i < stride; i += 4, stencil += 4, target += 4)
                {
                    Vector256<ulong> mask = Vector256.Equals(Vector256.Create(kept >> i) & lanes, lanes);
                    (Vector256.Load(stencil) & mask.AsDouble()).Store(target);
                }
            }
        }

        return anyKept == 0 ? null : truncated.Pointer;
    }

    /// <summary>
    /// Along one direction: a row's function in a block, its partners there, their first pair and their place in the stencil.
    /// </summary>
    private readonly record struct PartSlice(int Function, int Low, int Count, int Pair, int Place);

    private readonly record struct Part(BlockMatrix Matrix, PartSlice X, PartSlice Y, PartSlice Z);

    /// <summary>
    /// Along one direction, the matrices from a stencil to the next coarser one, made as the tile's places need them.
    /// </summary>
    private sealed class Restriction(int direction)
    {
        private readonly TwoScale relation = new();
        private readonly BandMatrix?[] matrices = new BandMatrix?[64];
        private (Axis? Rows, Interval Range) tile;
        private ulong built;

        public void Begin(RowNeighbourhood neighbourhood, int depth)
        {
            (Axis, Interval) next = (neighbourhood.AxisAt(0, direction), neighbourhood.Tile.Rows[direction]);
            if (tile != next) (tile, built) = (next, 0);
            relation.Fill(neighbourhood.AxisAt(depth, direction), neighbourhood.AxisAt(depth - 1, direction),
                neighbourhood[depth - 1].Box[direction]);
        }

        public BandMatrix At(RowNeighbourhood neighbourhood, int depth, int place)
        {
            BandMatrix matrix = matrices[place] ??= new BandMatrix(direction);
            if ((built & (1UL << place)) != 0) return matrix;
            built |= 1UL << place;
            relation.Restriction(neighbourhood.Functions(depth, direction, place),
                neighbourhood.Functions(depth - 1, direction, place), matrix);
            return matrix;
        }
    }
}
