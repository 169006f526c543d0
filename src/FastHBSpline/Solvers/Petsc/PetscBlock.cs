namespace FastHBSpline.Solvers.Petsc;

/// <summary>One rank's share of a distributed matrix. Rank after rank owns a range of the global row numbers.</summary>
/// <param name="Matrix">The principal submatrix of the rows that the rank owns and of all their neighbours.</param>
/// <param name="Global">The global number of each of its rows.</param>
/// <param name="First">The first global number that the rank owns.</param>
/// <param name="Owned">How many it owns.</param>
internal sealed record PetscBlock(CsrMatrix Matrix, int[] Global, int First, int Owned)
{
    /// <summary>The share of a rank that is alone.</summary>
    public static PetscBlock Whole(CsrMatrix matrix) => new(matrix, [.. Enumerable.Range(0, matrix.Rows)], 0, matrix.Rows);

    public bool Owns(int row) => (uint)(Global[row] - First) < (uint)Owned;
}
