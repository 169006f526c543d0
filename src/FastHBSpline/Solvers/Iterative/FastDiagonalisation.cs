using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// The exact inverse of A = c₀ K⊗M⊗M + c₁ M⊗K⊗M + c₂ M⊗M⊗K + c₃ M⊗M⊗M, which is the matrix of a box with one level
/// and constant coefficients along its axes (Lynch, Rice and Thomas). With Qᵀ M Q = I and Qᵀ K Q diagonal in each direction,
/// A⁻¹ = (Q⊗Q⊗Q) Λ⁻¹ (Q⊗Q⊗Q)ᵀ. Whether a matrix has this form is read from its entries.
/// </summary>
internal sealed unsafe class FastDiagonalisation : Preconditioner
{
    private const int Terms = 4;
    private const double Misfit = 1e-8;

    private readonly BandMatrix[] toModes = new BandMatrix[3], fromModes = new BandMatrix[3];
    private readonly double* inverseEigenvalues, vector, modes;
    private readonly Arena arena = new();

    private FastDiagonalisation(AxisModes[] axes, double* inverseEigenvalues, double[] scales, Pool pool) : base(pool, scales)
    {
        this.inverseEigenvalues = inverseEigenvalues;
        vector = pool.Zeros<double>(scales.Length + (4 * Simd.MaxLanes));
        modes = pool.Zeros<double>(scales.Length + (4 * Simd.MaxLanes));
        for (int d = 0; d < 3; d++)
            (toModes[d], fromModes[d]) = (axes[d].Pack(d, transpose: false), axes[d].Pack(d, transpose: true));
    }

    /// <summary>Null unless the matrix has the form, is positive definite, and is quicker to invert this way.</summary>
    public static FastDiagonalisation? TryCreate(
        ScaledMatrix scaled, Space space, ReadOnlySpan<int> rowDofs, Pool pool, Workers workers)
    {
        (SparseRows matrix, bool isSymmetric, double[] scales) = scaled;
        if (!isSymmetric || space.Dimension != 3 || space.Levels > 1 || space.Layers[0].Length > 1 || space.Seams.Length > 0)
            return null;
        Grid grid = space.Layers[0][0].Grid;
        if (BoxOf(space, grid, rowDofs) is not { } box) return null;

        // The eigenvectors of a long, thin box would cost more than the multilevel solver does.
        double longest = Math.Max(box.X.Count, Math.Max(box.Y.Count, box.Z.Count));
        if (longest * longest * longest > 100.0 * matrix.Count) return null;

        AxisModes[] axes = [new(grid[0], box.X), new(grid[1], box.Y), new(grid[2], box.Z)];
        if (Fit(matrix, axes) is not { } c) return null;
        Span<double> terms = stackalloc double[Terms];
        for (int row = 0; row < matrix.Count; row++)
        {
            if (!(Math.Abs((Entry(axes, c, row, row, terms) * scales[row] * scales[row]) - 1) < Misfit)) return null;
        }

        workers.For(3, (_, d) => axes[d].Diagonalise());
        double* inverse = pool.Take<double>(matrix.Count), next = inverse;
        double smallest = double.MaxValue, largest = 0;
        foreach (double z in axes[2].Eigenvalues)
        {
            foreach (double y in axes[1].Eigenvalues)
            {
                foreach (double x in axes[0].Eigenvalues)
                {
                    double eigenvalue = (c[0] * x) + (c[1] * y) + (c[2] * z) + c[3];
                    (smallest, largest, *next++) =
                        (Math.Min(smallest, eigenvalue), Math.Max(largest, eigenvalue), 1 / eigenvalue);
                }
            }
        }

        return smallest > 1e-13 * largest ? new FastDiagonalisation(axes, inverse, scales, pool) : null;
    }

    public override void Apply(double* r, double* z, Workers workers)
    {
        int count = Scales.Length;
        new Span<double>(r, count).CopyTo(new Span<double>(vector, count));
        BandMatrix.MultiplyAll(toModes[0], toModes[1], toModes[2], vector, modes, arena);
        for (int i = 0; i < count; i++) modes[i] *= inverseEigenvalues[i];
        BandMatrix.MultiplyAll(fromModes[0], fromModes[1], fromModes[2], modes, vector, arena);
        new Span<double>(vector, count).CopyTo(new Span<double>(z, count));
    }

    /// <summary>The box of tensor indices that the rows fill in their natural order, if they do.</summary>
    private static IndexBox? BoxOf(Space space, Grid grid, ReadOnlySpan<int> rowDofs)
    {
        if (rowDofs.IsEmpty) return null;
        var (first, last) = (space.Locate(rowDofs[0]), space.Locate(rowDofs[^1]));
        var box = new IndexBox(new(first.I, last.I + 1), new(first.J, last.J + 1), new(first.K, last.K + 1));
        if (box.IsEmpty || box.Volume != rowDofs.Length) return null;
        int row = 0;
        for (long k = first.K; k <= last.K; k++)
        {
            for (long j = first.J; j <= last.J; j++)
            {
                for (int dof = grid.AllFunctions.Offset(first.I, j, k), end = dof + box.X.Count; dof < end; dof++)
                {
                    if (rowDofs[row++] != dof) return null;
                }
            }
        }

        return box;
    }

    /// <summary>The coefficients c that reproduce the middle row, by least squares; or null if none do.</summary>
    private static double[]? Fit(SparseRows matrix, AxisModes[] axes)
    {
        int middle = (axes[0].Size / 2) + (axes[0].Size * ((axes[1].Size / 2) + (axes[1].Size * (axes[2].Size / 2))));
        SparseRow row = matrix[middle];
        double[] c = new double[Terms], normal = new double[Terms * Terms], terms = new double[Terms];
        for (int k = 0; k < row.Count; k++)
        {
            Entry(axes, c, middle, row.Columns[k], terms);
            for (int a = 0; a < Terms * Terms; a++) normal[a] += terms[a / Terms] * terms[a % Terms];
            for (int a = 0; a < Terms; a++) c[a] += terms[a] * row.Values[k];
        }

        // Too few rows to tell the terms apart give NaN, or a misfit here or on the diagonal.
        AxisModes.Cholesky(normal, Terms);
        AxisModes.SolveLower(normal, c);
        AxisModes.SolveUpper(normal, c);
        double tolerance = Misfit * row.At(middle);
        for (int k = 0; k < row.Count; k++)
        {
            if (!(Math.Abs(Entry(axes, c, middle, row.Columns[k], terms) - row.Values[k]) < tolerance)) return null;
        }

        return c;
    }

    /// <summary>An entry of the separable matrix, and its four terms without their coefficients.</summary>
    private static double Entry(AxisModes[] axes, double[] c, int row, int column, Span<double> terms)
    {
        terms.Fill(1);
        for (int d = 0; d < 3; d++)
        {
            int size = axes[d].Size, at = (row % size * size) + (column % size);
            for (int term = 0; term < Terms; term++) terms[term] *= term == d ? axes[d].Stiffness[at] : axes[d].Mass[at];
            (row, column) = (row / size, column / size);
        }

        return (c[0] * terms[0]) + (c[1] * terms[1]) + (c[2] * terms[2]) + (c[3] * terms[3]);
    }
}
