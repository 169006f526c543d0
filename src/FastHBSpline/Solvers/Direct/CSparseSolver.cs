using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Ordering;

namespace FastHBSpline.Solvers.Direct;

/// <summary>Cholesky or LU by CSparse.NET. It stores columns, so our rows give it the transpose.</summary>
internal sealed class CSparseSolver(CsrMatrix matrix, bool cholesky, Execution execution)
    : DirectSolver("csparse", matrix, execution)
{
    /// <summary>LU keeps the diagonal pivot, and so the ordering, unless it is this much smaller than the best.</summary>
    private const double PivotThreshold = 1e-3;

    private SparseMatrix? transpose;
    private int[] order = [];
    private SparseCholesky? symmetric;
    private SparseLU? general;

    protected override void Load(CsrMatrix matrix, double[] scale)
    {
        if (transpose is null)
        {
            SolverErrors.RequireMemory(Name, 24.0 * matrix.Nonzeros, matrix.Nonzeros, Execution);
            transpose = new SparseMatrix(Rows, Rows, new double[matrix.Nonzeros], new int[matrix.Nonzeros], new int[Rows + 1]);
        }

        Equilibration.Copy<int>(matrix, scale, upperOnly: false, transpose.ColumnPointers, transpose.RowIndices,
            transpose.Values);
    }

    protected override double Analyze()
    {
        // CSparse counts in 32 bits without a check: its ordering takes room for the pattern twice over and more, and its LU
        // starts each of L and U with room for four times the matrix and then doubles that.
        long entries = transpose!.NonZerosCount;
        if (4 * entries + Rows > Array.MaxLength) throw SolverErrors.IndexOverflow(Name);
        order = AMD.Generate(transpose, ColumnOrdering.MinimumDegreeAtPlusA);
        long limit = cholesky ? Array.MaxLength : (Array.MaxLength - Rows) / 2;
        long factor = Fill.Count(transpose.ColumnPointers, transpose.RowIndices, order, limit);
        if (factor > limit) throw SolverErrors.IndexOverflow(Name);
        return 12.0 * (cholesky ? 2 * entries + factor : entries + 2 * Math.Max(4 * entries, 2 * factor) + factor);
    }

    protected override void Factorize(CancellationToken cancellation)
    {
        Release();
        try
        {
            var progress = new CancellationCheck(cancellation);
            if (cholesky) symmetric = SparseCholesky.Create(transpose, order, progress);
            else general = SparseLU.Create(transpose, order, PivotThreshold, progress);
        }
        catch (Exception error) when (error.GetType() == typeof(Exception)) // how CSparse reports a bad pivot
        {
            throw cholesky ? SolverErrors.Indefinite(Name) : SolverErrors.Singular(Name);
        }
    }

    protected override void Substitute(double[] load, double[] unknowns)
    {
        if (cholesky) symmetric!.Solve(load, unknowns);
        else general!.SolveTranspose(load, unknowns);
    }

    protected override void Release() => (symmetric, general) = (null, null);

    /// <summary>CSparse takes no token, but reports its progress about a hundred times.</summary>
    private sealed class CancellationCheck(CancellationToken cancellation) : IProgress<double>
    {
        public void Report(double value) => cancellation.ThrowIfCancellationRequested();
    }
}
