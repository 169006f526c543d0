using System.Runtime.CompilerServices;

namespace FastHBSpline.Numerics;

/// <summary>
/// A small matrix whose rows each have one range of nonzeros, packed to act along one direction of a dense array. Every
/// one-dimensional contraction is a product with one: evaluation, testing, sum factorisation and the two-scale relation.
/// </summary>
/// <remarks>
/// Rows are packed in tiles, as [tile][column][row of the tile], over the hull of the tile's ranges. To build a matrix, call
/// <see cref="Reset"/>, <see cref="SetRange"/> for each row, <see cref="Pack"/>, and then fill it through the indexer.
/// Sources and targets must not overlap, and need a vector's slack at their end.
/// </remarks>
/// <param name="direction">The direction that it acts on. Along 0 the rows fill the lanes; along the others the data do.</param>
internal sealed unsafe class BandMatrix(int direction)
{
    private const int ShortTile = 4;

    private readonly int height = direction == 0 ? Simd.MaxLanes : ShortTile;
    private readonly Scratch<Row> rows = new();
    private readonly Scratch<int> order = new();
    private readonly Scratch<Tile> tiles = new();
    private readonly Scratch<double> values = new();
    private int packed;

    public int Rows { get; private set; }

    public int Columns { get; private set; }

    /// <summary>An entry inside its row's range.</summary>
    public ref double this[int row, int column] => ref values.Pointer[rows.Pointer[row].Origin + (column * height)];

    public void Reset(int rowCount, int columnCount)
    {
        (Rows, Columns, packed) = (rowCount, columnCount, rowCount);
        rows.Reserve(rowCount);
        int* sequence = order.Reserve(rowCount);
        for (int row = 0; row < rowCount; row++) sequence[row] = row;
    }

    public void SetRange(int row, int first, int end) => rows.Pointer[row] = new Row { First = first, End = end };

    /// <summary>
    /// Packs just these rows, and in this order, so that a tile holds similar ranges. A product leaves the targets of the other
    /// rows alone. Not for direction 0.
    /// </summary>
    public void SetOrder(ReadOnlySpan<int> sequence) => sequence.CopyTo(order.Span(packed = sequence.Length));

    /// <summary>Lays out the tiles, with all entries zero.</summary>
    public void Pack()
    {
        Tile* tile = tiles.Reserve((Rows / height) + 1);
        int size = 0;
        for (int start = 0; start < packed; start += height, tile++)
        {
            int first = int.MaxValue, end = 0, stop = Math.Min(start + height, packed);
            for (int r = start; r < stop; r++)
            {
                Row row = rows.Pointer[order.Pointer[r]];
                if (row.End > row.First) (first, end) = (Math.Min(first, row.First), Math.Max(end, row.End));
            }

            first = Math.Min(first, end);
            *tile = new Tile(first, end - first, size);
            for (int r = start; r < stop; r++) rows.Pointer[order.Pointer[r]].Origin = size - (first * height) + r - start;
            size += (end - first) * height;
        }

        values.Zeros(size);
    }

    /// <summary>
    /// Direction 0: target[line][row] = Σ this[row, k] source[line][k]. The count of rows may be padded to a whole vector.
    /// </summary>
    public void MultiplyLines(double* source, int sourceStride, int lines, double* target, int targetStride, int rowCount,
        bool add)
    {
        if (Simd.Use512) MultiplyLines<Lanes512>(source, sourceStride, lines, target, targetStride, rowCount, add);
        else MultiplyLines<LanesNative>(source, sourceStride, lines, target, targetStride, rowCount, add);
    }

    public void MultiplyLines(double* source, int lines, double* target, bool add = false) =>
        MultiplyLines(source, Columns, lines, target, Rows, Rows, add);

    /// <summary>The other directions: target[row][v] = Σ this[row, k] source[k][v], for v below the width.</summary>
    public void Multiply(double* source, int sourceStride, int width, double* target, int targetStride, bool add = false)
    {
        if (Simd.Use512) Multiply<Lanes512>(source, sourceStride, width, target, targetStride, add);
        else Multiply<LanesNative>(source, sourceStride, width, target, targetStride, add);
    }

    /// <summary>Direction 1 of an array [plane][k][width].</summary>
    public void MultiplyPlanes(double* source, int planes, int width, double* target, bool add = false)
    {
        for (int plane = 0; plane < planes; plane++)
            Multiply(source + ((nint)plane * Columns * width), width, width, target + ((nint)plane * Rows * width), width, add);
    }

    /// <summary>
    /// Applies one matrix along each direction of a dense array, in the order that keeps the temporaries small.
    /// </summary>
    public static void MultiplyAll(BandMatrix x, BandMatrix y, BandMatrix z, double* source, double* target, Arena arena)
    {
        int depth = arena.Depth;
        if (x.Rows > x.Columns)
        {
            double* alongX = arena.Take(z.Columns * y.Columns * x.Rows), alongY = arena.Take(z.Columns * y.Rows * x.Rows);
            x.MultiplyLines(source, z.Columns * y.Columns, alongX);
            y.MultiplyPlanes(alongX, z.Columns, x.Rows, alongY);
            z.MultiplyPlanes(alongY, 1, y.Rows * x.Rows, target);
        }
        else
        {
            double* alongZ = arena.Take(z.Rows * y.Columns * x.Columns), alongY = arena.Take(z.Rows * y.Rows * x.Columns);
            z.MultiplyPlanes(source, 1, y.Columns * x.Columns, alongZ);
            y.MultiplyPlanes(alongZ, z.Rows, x.Columns, alongY);
            x.MultiplyLines(alongY, z.Rows * y.Rows, target);
        }

        arena.Depth = depth;
    }

    // Eight lines by one vector of rows. The data are broadcast, so that no array is ever transposed.
    [MethodImpl(Simd.Kernel)]
    private void MultiplyLines<TV>(double* source, nint sourceStride, int lines, double* target, nint targetStride, int rowCount,
        bool add)
        where TV : struct, ILanes<TV>
    {
        for (int line = 0; line < lines; line += 8)
        {
            // A last group of fewer than eight lines repeats its last one.
            nint last = Math.Min(7, lines - 1 - line), s7 = last * sourceStride;
            nint s1 = Math.Min(sourceStride, s7), s2 = Math.Min(2 * sourceStride, s7), s3 = Math.Min(3 * sourceStride, s7);
            nint s4 = Math.Min(4 * sourceStride, s7), s5 = Math.Min(5 * sourceStride, s7), s6 = Math.Min(6 * sourceStride, s7);
            for (int row = 0; row < rowCount; row += TV.Count)
            {
                Tile tile = tiles.Pointer[(uint)row / Simd.MaxLanes];
                double* entries = values.Pointer + tile.Offset + (row & (Simd.MaxLanes - 1));
                double* data = source + (line * sourceStride) + tile.First;
                TV c0 = default, c1 = default, c2 = default, c3 = default, c4 = default, c5 = default, c6 = default, c7 = default;
                for (double* stop = data + tile.Count; data < stop; data++, entries += Simd.MaxLanes)
                {
                    TV m = TV.Load(entries);
                    c0 = TV.MultiplyAdd(m, TV.Broadcast(data[0]), c0);
                    c1 = TV.MultiplyAdd(m, TV.Broadcast(data[s1]), c1);
                    c2 = TV.MultiplyAdd(m, TV.Broadcast(data[s2]), c2);
                    c3 = TV.MultiplyAdd(m, TV.Broadcast(data[s3]), c3);
                    c4 = TV.MultiplyAdd(m, TV.Broadcast(data[s4]), c4);
                    c5 = TV.MultiplyAdd(m, TV.Broadcast(data[s5]), c5);
                    c6 = TV.MultiplyAdd(m, TV.Broadcast(data[s6]), c6);
                    c7 = TV.MultiplyAdd(m, TV.Broadcast(data[s7]), c7);
                }

                double* result = target + (line * targetStride) + row;
                nint room = rowCount - row;
                Simd.Put(c0, result, room, add);
                if (last >= 1) Simd.Put(c1, result + targetStride, room, add);
                if (last >= 2) Simd.Put(c2, result + (2 * targetStride), room, add);
                if (last >= 3) Simd.Put(c3, result + (3 * targetStride), room, add);
                if (last >= 4) Simd.Put(c4, result + (4 * targetStride), room, add);
                if (last >= 5) Simd.Put(c5, result + (5 * targetStride), room, add);
                if (last >= 6) Simd.Put(c6, result + (6 * targetStride), room, add);
                if (last >= 7) Simd.Put(c7, result + (7 * targetStride), room, add);
            }
        }
    }

    // Three vectors at a time, but four as two and two: a single one would leave the multipliers waiting.
    [MethodImpl(Simd.Inline)]
    private void Multiply<TV>(double* source, nint sourceStride, int width, double* target, nint targetStride, bool add)
        where TV : struct, ILanes<TV>
    {
        for (int v = 0, vectors; v < width; v += vectors * TV.Count)
        {
            int left = (width - v + TV.Count - 1) / TV.Count;
            vectors = left == 4 ? 2 : Math.Min(left, 3);
            if (vectors == 3) Multiply<TV, Three>(source + v, sourceStride, width - v, target + v, targetStride, add);
            else if (vectors == 2) Multiply<TV, Two>(source + v, sourceStride, width - v, target + v, targetStride, add);
            else Multiply<TV, One>(source + v, sourceStride, width - v, target + v, targetStride, add);
        }
    }

    // Four rows by up to three vectors: twelve accumulators, which also fit the sixteen registers of AVX2.
    [MethodImpl(Simd.Kernel | MethodImplOptions.NoInlining)]
    private void Multiply<TV, TVectors>(double* source, nint sourceStride, nint room, double* target, nint targetStride, bool add)
        where TV : struct, ILanes<TV> where TVectors : struct, ICount
    {
        Tile* tile = tiles.Pointer;
        for (int row = 0; row < packed; row += ShortTile, tile++)
        {
            double* entries = values.Pointer + tile->Offset, data = source + (tile->First * sourceStride);
            TV a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default;
            TV c0 = default, c1 = default, c2 = default, d0 = default, d1 = default, d2 = default;
            for (double* stop = entries + (tile->Count * ShortTile); entries < stop; entries += ShortTile, data += sourceStride)
            {
                TV x0 = TV.Load(data), x1 = TVectors.Value > 1 ? TV.Load(data + TV.Count) : default,
                    x2 = TVectors.Value > 2 ? TV.Load(data + (2 * TV.Count)) : default;
                Accumulate<TV, TVectors>(entries[0], x0, x1, x2, ref a0, ref a1, ref a2);
                Accumulate<TV, TVectors>(entries[1], x0, x1, x2, ref b0, ref b1, ref b2);
                Accumulate<TV, TVectors>(entries[2], x0, x1, x2, ref c0, ref c1, ref c2);
                Accumulate<TV, TVectors>(entries[3], x0, x1, x2, ref d0, ref d1, ref d2);
            }

            int* place = order.Pointer + row;
            Put<TV, TVectors>(a0, a1, a2, target + (place[0] * targetStride), room, add);
            if (row + 1 < packed) Put<TV, TVectors>(b0, b1, b2, target + (place[1] * targetStride), room, add);
            if (row + 2 < packed) Put<TV, TVectors>(c0, c1, c2, target + (place[2] * targetStride), room, add);
            if (row + 3 < packed) Put<TV, TVectors>(d0, d1, d2, target + (place[3] * targetStride), room, add);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Accumulate<TV, TVectors>(double entry, TV x0, TV x1, TV x2, ref TV sum0, ref TV sum1, ref TV sum2)
        where TV : struct, ILanes<TV> where TVectors : struct, ICount
    {
        TV factor = TV.Broadcast(entry);
        sum0 = TV.MultiplyAdd(factor, x0, sum0);
        if (TVectors.Value > 1) sum1 = TV.MultiplyAdd(factor, x1, sum1);
        if (TVectors.Value > 2) sum2 = TV.MultiplyAdd(factor, x2, sum2);
    }

    [MethodImpl(Simd.Inline)]
    private static void Put<TV, TVectors>(TV first, TV second, TV third, double* target, nint room, bool add)
        where TV : struct, ILanes<TV> where TVectors : struct, ICount
    {
        Simd.Put(first, target, TVectors.Value > 1 ? TV.Count : room, add);
        if (TVectors.Value > 1) Simd.Put(second, target + TV.Count, TVectors.Value > 2 ? TV.Count : room - TV.Count, add);
        if (TVectors.Value > 2) Simd.Put(third, target + (2 * TV.Count), room - (2 * TV.Count), add);
    }

    private readonly record struct Tile(int First, int Count, int Offset);

    private struct Row
    {
        public int First, End, Origin;
    }
}
