using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// The matrix Tᵀ A T that the smoother inverts, where T changes few of the functions. Only their rows are stored anew.
/// The row of an unchanged function is still that of A, and so is stale in the changed columns: such an entry is read
/// from the changed function's row of the transpose.
/// </summary>
internal sealed unsafe class SmootherMatrix
{
    /// <summary>
    /// Cancellation leaves entries below this size squared, relative to the diagonal of A, where there are none.
    /// </summary>
    private const double Noise = 6e-8;

    /// <param name="original">A.</param>
    /// <param name="change">T, or null for the identity.</param>
    /// <param name="blocks">They tell which rows are neighbours.</param>
    /// <param name="scratch">Where the tables of rows live.</param>
    /// <param name="pool">Where the changed rows live. The others can still be used after it is disposed.</param>
    /// <param name="workers">The threads.</param>
    public SmootherMatrix(ScaledMatrix original, Combinations? change, Blocks blocks, Pool scratch, Pool pool, Workers workers)
    {
        (SparseRows matrix, IsSymmetric, double[] scales) = original;
        Changed = new bool[matrix.Count];
        (Rows, Scales) = (matrix, scales);
        if (change is not { } t) return;

        for (int i = 0; i < matrix.Count; i++) Changed[i] = t.Functions[i].Count > 1;
        int[] changed = Array.FindAll(blocks.Members, row => Changed[row]);
        double[] noise = new double[matrix.Count];
        for (int i = 0; i < matrix.Count; i++) noise[i] = Noise / scales[i];

        (Rows, Scales) = (matrix.Share(scratch), [.. scales]);
        Galerkin.Multiply(matrix, t, changed, noise, Rows, pool, workers);
        foreach (int row in changed) Scales[row] = ScaledMatrix.ScaleOf(Rows[row].At(row), fallback: scales[row]);
        if (IsSymmetric) return;

        bool[] combined = new bool[matrix.Count];
        for (int i = 0; i < matrix.Count; i++) combined[i] = Changed[i] || t.Shares[i].Count > 1;
        Columns = new SparseRows(matrix.Count, matrix.Count, pool);
        Galerkin.Multiply(matrix.Transpose(pool, combined), t, changed, noise, Columns, pool, workers);
    }

    public bool IsSymmetric { get; }

    public bool[] Changed { get; }

    public SparseRows Rows { get; }

    /// <summary>The rows of the transpose, for the changed functions of an unsymmetric matrix only.</summary>
    public SparseRows Columns { get; }

    /// <summary>What scales the diagonal to 1 in size, from both sides.</summary>
    public double[] Scales { get; }

    /// <summary>
    /// Writes the scaled principal submatrix on <paramref name="members"/> over the zeros in <paramref name="dense"/>.
    /// </summary>
    /// <param name="members">Its rows and columns.</param>
    /// <param name="places">Zero for every row, on entry and on return.</param>
    /// <param name="dense">By rows. The number just before each row takes the entries that are not wanted, and is zero again
    /// after.</param>
    /// <param name="stride">The length of its rows.</param>
    [MethodImpl(Simd.Kernel)]
    public void Gather(ReadOnlySpan<int> members, int* places, double* dense, nint stride)
    {
        int order = members.Length;
        for (int a = 0; a < order; a++) places[members[a]] = a + 1;
        for (int a = 0; a < order; a++)
        {
            if (a + 1 < order) Rows[members[a + 1]].Prefetch();
            Scatter(Rows[members[a]], places, dense + (a * stride));
        }

        // Row `order` is spare, and holds one column at a time.
        double* spare = dense + (order * stride);
        for (int b = 0; b < order; b++)
        {
            if (!Changed[members[b]]) continue;
            if (!IsSymmetric) Scatter(Columns[members[b]], places, spare);
            double* column = IsSymmetric ? dense + (b * stride) : spare;
            for (int a = 0; a < order; a++)
            {
                if (!Changed[members[a]]) dense[(a * stride) + b] = column[a];
            }

            if (!IsSymmetric) new Span<double>(spare, order).Clear();
        }

        for (int a = 0; a < order; a++) (places[members[a]], spare[a]) = (0, Scales[members[a]]);
        for (int a = 0; a < order; a++) Vectors.ScaleBy(dense + (a * stride), spare[a], spare, order);
        new Span<double>(spare, order).Clear();
    }

    [MethodImpl(Simd.Kernel | MethodImplOptions.NoInlining)]
    private static void Scatter(SparseRow row, int* places, double* target)
    {
        int* columns = row.Columns;
        double* values = row.Values, before = target - 1;
        for (nint k = 0, count = row.Count; k < count; k++) before[places[columns[k]]] = values[k];
        *before = 0;
    }
}
