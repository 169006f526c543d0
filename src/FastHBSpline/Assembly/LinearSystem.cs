using FastHBSpline.Assembly;
using FastHBSpline.Hierarchy;
using FastHBSpline.Problems;
using FastHBSpline.Quadrature;

namespace FastHBSpline;

/// <summary>
/// The Galerkin equations of a problem in a space: a row for each DOF that no Dirichlet side fixes. It also holds what the
/// estimator needs of the assembly sweep. Disposal gives its memory back to the assembler.
/// </summary>
public sealed class LinearSystem : IDisposable
{
    private readonly double[] load;
    private readonly int[] rowDofs;
    private int disposed;

    internal LinearSystem(ResolvedProblem problem, FormAssembly assembly, EquationForm form, PooledMatrix matrix, double[] load,
        int[] rowDofs)
    {
        (Resolved, Plan, Memory, Form, Storage) = (problem, assembly.Plan, assembly.Memory, form, matrix);
        (this.load, this.rowDofs) = (load, rowDofs);
    }

    /// <summary>The problem.</summary>
    public Problem Problem => Resolved.Problem;

    /// <summary>The space.</summary>
    public Space Space => Plan.Space;

    /// <summary>The matrix. Its arrays hold their contents until the system is disposed.</summary>
    public CsrMatrix Matrix => Live(Storage.Matrix);

    /// <summary>The right-hand side, with the Dirichlet data already taken off.</summary>
    public ReadOnlyMemory<double> Load => Live(load);

    /// <summary>
    /// The DOF of each row, ascending. In a pure Neumann problem one DOF has no row, so that the matrix is regular.
    /// </summary>
    public ReadOnlyMemory<int> RowDofs => Live(rowDofs);

    /// <summary>Its assembler's threads and memory, which solving and estimating use unless they are given others.</summary>
    internal Execution Execution { get; init; } = Execution.Default;

    internal ResolvedProblem Resolved { get; }

    internal QuadraturePlan Plan { get; }

    internal EquationForm Form { get; }

    internal PooledMatrix Storage { get; }

    internal AssemblyMemory Memory { get; }

    /// <summary>The functions of the rows, by level and patch.</summary>
    internal Numbering Rows => Storage.Pattern.Numbering;

    /// <summary>A coefficient for each DOF: the Dirichlet values, and zero elsewhere. Null if all are zero.</summary>
    internal double[]? Known { get; init; }

    internal ZeroMean? ZeroMean { get; init; }

    /// <summary>
    /// The function with these unknowns and the Dirichlet data; in a pure Neumann problem, shifted to zero mean.
    /// </summary>
    /// <param name="unknowns">One number for each row, as a solver returns them.</param>
    public Solution ToSolution(ReadOnlySpan<double> unknowns)
    {
        if (unknowns.Length != RowDofs.Length)
            throw new ArgumentException(
                Invariant($"The system has {rowDofs.Length} rows, but {unknowns.Length} unknowns were given."), nameof(unknowns));
        double[] coefficients = new double[Space.Dofs];
        for (int row = 0; row < rowDofs.Length; row++) coefficients[rowDofs[row]] = unknowns[row];
        return Complete(coefficients);
    }

    /// <summary>A function of this space as one number for each row, for instance to start an iteration from.</summary>
    public double[] ToUnknowns(Solution solution)
    {
        RequireOwn(solution);
        ReadOnlySpan<double> coefficients = solution.Coefficients.Span;
        double[] unknowns = new double[rowDofs.Length];
        for (int row = 0; row < unknowns.Length; row++)
            unknowns[row] = ZeroMean?.Unshifted(coefficients, rowDofs[row]) ?? coefficients[rowDofs[row]];
        return unknowns;
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref disposed, 1) != 0) return;
        Storage.Dispose();
        Form.Kept?.Dispose();
    }

    /// <summary>
    /// Adds the Dirichlet data, or the shift to zero mean, to coefficients that are zero on all but the free DOFs.
    /// </summary>
    internal Solution Complete(double[] coefficients)
    {
        for (int dof = 0; dof < Known?.Length; dof++) coefficients[dof] += Known[dof];
        ZeroMean?.Shift(coefficients);
        return new Solution(Space, coefficients);
    }

    /// <summary>Checks that the system is not disposed, and that a function is one of its space.</summary>
    internal void RequireOwn(Solution solution)
    {
        ArgumentNullException.ThrowIfNull(solution);
        if (Live(solution).Space != Space)
            throw new ArgumentException(
                "The solution belongs to another space than the system. TransferTo carries it into a finer one.",
                nameof(solution));
    }

    private T Live<T>(T member)
    {
        ObjectDisposedException.ThrowIf(disposed != 0, this);
        return member;
    }
}
