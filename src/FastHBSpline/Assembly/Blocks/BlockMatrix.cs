using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;

namespace FastHBSpline.Assembly;

/// <summary>
/// A form integrated over part of a box of cells, between the tensor-product B-splines of their level. It is a dense array
/// over the pairs of each direction, [y pair][z pair][x pair], in a buffer that is given back on disposal.
/// A symmetric form has half the x pairs, which halves the work of all three sums; the others are those of the transpose.
/// </summary>
internal sealed unsafe class BlockMatrix : IDisposable
{
    private readonly BufferPool<double> pool;
    private readonly double[] buffer;

    /// <summary>A matrix with any contents. The patch, the cells and the side are as in a block.</summary>
    public BlockMatrix(Grid grid, int patch, IndexBox cells, int side, bool symmetric, BufferPool<double> pool)
    {
        (Patch, Cells, Side, this.pool) = (patch, cells, side, pool);
        (X, Y, Z) = (Layout(0), Layout(1), Layout(2));
        buffer = pool.Rent(Size + (3 * Simd.MaxLanes));

        // A masked load may begin up to a stencil's width before the first entry.
        Values = BufferPool<double>.Aligned(buffer) + (3 * Simd.MaxLanes);

        PairLayout Layout(int d) =>
            side > 0 && d == (side - 1) / 2 ? PairLayout.OfTrace(grid[d], side % 2 == 0)
                : PairLayout.Of(grid[d], cells[d], symmetric && d == 0);
    }

    public int Patch { get; }

    public IndexBox Cells { get; }

    public int Side { get; }

    public PairLayout X { get; }

    public PairLayout Y { get; }

    public PairLayout Z { get; }

    public double* Values { get; }

    public int Size => checked(X.Count * Y.Count * Z.Count);

    public IndexBox Functions => new(X.Functions, Y.Functions, Z.Functions);

    public PairLayout this[int direction] => direction == 0 ? X : direction == 1 ? Y : Z;

    /// <summary>The entries of all x pairs.</summary>
    public double* Line(int pairY, int pairZ) => Values + (((pairY * Z.Count) + pairZ) * X.Count);

    public void Clear() => new Span<double>(Values, Size).Clear();

    /// <summary>Adds a matrix whose cells lie in this one's box.</summary>
    public void Add(BlockMatrix part)
    {
        Span<int> x = stackalloc int[part.X.Count], y = stackalloc int[part.Y.Count], z = stackalloc int[part.Z.Count];
        part.X.PlacesIn(X, x);
        part.Y.PlacesIn(Y, y);
        part.Z.PlacesIn(Z, z);
        double* source = part.Values;
        foreach (int pairY in y)
        {
            foreach (int pairZ in z)
            {
                double* target = Line(pairY, pairZ);
                foreach (int pairX in x) target[pairX] += *source++;
            }
        }
    }

    /// <summary>Adds each line of an array of this shape to the line whose y and z pairs have test and trial exchanged.</summary>
    public void AddToExchangedLines(double* source)
    {
        for (int ay = 0; ay < Y.Functions.Count; ay++)
            for (int by = Y.Low(ay); by < Y.High(ay); by++)
                for (int az = 0; az < Z.Functions.Count; az++)
                    for (int bz = Z.Low(az); bz < Z.High(az); bz++)
                        foreach (ref double entry in new Span<double>(Line(Y.Index(by, ay), Z.Index(bz, az)), X.Count))
                            entry += *source++;
    }

    public void Dispose() => pool.Return(buffer);
}
