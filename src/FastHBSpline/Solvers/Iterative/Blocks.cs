using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>A partition of the rows into numbered blocks of neighbours.</summary>
/// <param name="Members">The rows, block after block.</param>
/// <param name="Starts">Where each block begins in <paramref name="Members"/>, and where the last one ends.</param>
/// <param name="Owner">The block of each row.</param>
internal sealed record Blocks(int[] Members, int[] Starts, int[] Owner)
{
    /// <summary>A coupling is strong if it has this share of the strongest in its row.</summary>
    private const double StrongShare = 0.15;

    public int Count => Starts.Length - 1;

    public ReadOnlySpan<int> this[int block] => Members.AsSpan(Starts[block]..Starts[block + 1]);

    /// <summary>Sorts the rows by their blocks, keeping their order within each.</summary>
    public static Blocks FromOwners(int[] owner, int count)
    {
        int[] starts = new int[count + 1], members = new int[owner.Length];
        foreach (int block in owner) starts[block]++;
        for (int block = 1; block <= count; block++) starts[block] += starts[block - 1];
        for (int row = owner.Length - 1; row >= 0; row--) members[--starts[owner[row]]] = row;
        return new Blocks(members, starts, owner);
    }

    /// <summary>
    /// The aggregates of Vaněk, Mandel and Brezina, for a matrix with no grid behind it. A row whose strong neighbours are
    /// all free starts a block with them. The rows left over join the block to which they are coupled most strongly.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    public static unsafe Blocks Aggregate(ScaledMatrix scaled)
    {
        (SparseRows matrix, _, double[] scales) = scaled;
        int[] owner = new int[matrix.Count];
        Array.Fill(owner, -1);
        int count = 0;
        for (int i = 0; i < matrix.Count; i++)
        {
            if (owner[i] >= 0) continue;
            SparseRow row = matrix[i];
            double strongest = 0, strongestTaken = 0;
            for (int k = 0; k < row.Count; k++)
            {
                int j = row.Columns[k];
                double strength = j == i ? 0 : Math.Abs(row.Values[k]) * scales[j];
                if (strength > strongest) strongest = strength;
                if (strength > strongestTaken && owner[j] >= 0) strongestTaken = strength;
            }

            if (strongestTaken > StrongShare * strongest) continue;
            for (int k = 0; k < row.Count; k++)
            {
                if (Math.Abs(row.Values[k]) * scales[row.Columns[k]] > StrongShare * strongest) owner[row.Columns[k]] = count;
            }

            owner[i] = count++;
        }

        int[] joined = [.. owner];
        for (int i = 0; i < matrix.Count; i++)
        {
            SparseRow row = matrix[i];
            double strongest = 0;
            for (int k = 0; k < row.Count && owner[i] < 0; k++)
            {
                int j = row.Columns[k];
                double strength = Math.Abs(row.Values[k]) * scales[j];
                if (owner[j] >= 0 && strength > strongest) (strongest, joined[i]) = (strength, owner[j]);
            }
        }

        return FromOwners(joined, count);
    }
}
