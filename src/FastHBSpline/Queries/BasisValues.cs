using FastHBSpline.Queries;

namespace FastHBSpline;

/// <summary>
/// The basis functions at a list of points, as a sparse matrix in CSR form with a row for each point and a column for each DOF.
/// Times the coefficients of a solution, it gives that solution at the points.
/// </summary>
public sealed class BasisValues
{
    internal BasisValues(int[] rowStarts, IEnumerable<List<BasisEntry>> entries, int dimension)
    {
        int[] dofs = new int[rowStarts[^1]];
        double[] values = new double[dofs.Length], gradients = new double[dofs.Length * dimension];
        int next = 0;
        foreach (List<BasisEntry> part in entries)
            foreach (BasisEntry entry in part)
            {
                (dofs[next], values[next]) = (entry.Dof, entry.Value);
                entry.Gradient.CopyTo(gradients.AsSpan(dimension * next++, dimension));
            }
        (RowStarts, Dofs, Values, Gradients) = (rowStarts, dofs, values, gradients);
    }

    /// <summary>The entries of point n run from RowStarts[n] up to RowStarts[n + 1].</summary>
    public ReadOnlyMemory<int> RowStarts { get; }

    /// <summary>The DOF of each entry, from 0, ascending within a row.</summary>
    public ReadOnlyMemory<int> Dofs { get; }

    /// <summary>The value of each entry's function.</summary>
    public ReadOnlyMemory<double> Values { get; }

    /// <summary>Its physical gradient: 2 or 3 numbers for each entry.</summary>
    public ReadOnlyMemory<double> Gradients { get; }
}
