namespace FastHBSpline.Native;

/// <summary><c>fasthb_matrix</c>: the arrays of any of the library's matrices, not copied.</summary>
internal sealed record SparseMatrix(int Columns, ReadOnlyMemory<int> RowStarts, ReadOnlyMemory<int> ColumnIndices,
    ReadOnlyMemory<double> Values, ReadOnlyMemory<double> Gradients = default)
{
    public static SparseMatrix Of(CsrMatrix matrix) => new(matrix.Rows, matrix.RowStarts, matrix.Columns, matrix.Values);

    public static SparseMatrix Of(BasisValues basis, Space space) =>
        new(space.Dofs, basis.RowStarts, basis.Dofs, basis.Values, basis.Gradients);
}
