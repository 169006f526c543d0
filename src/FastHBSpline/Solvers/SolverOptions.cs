namespace FastHBSpline;

/// <summary>Which solver to use, and how far to take it.</summary>
public sealed record SolverOptions
{
    /// <summary>The built-in solver to use, unless there is a <see cref="Custom"/> one.</summary>
    public Backend Backend
    {
        get;
        init => field = value is >= Backend.Auto and <= Backend.Petsc
            ? value
            : throw Invalid("solver.backend", Invariant($"there is no back end number {(int)value}."));
    }

    /// <summary>A solver of your own, to use in place of the built-in ones.</summary>
    public ILinearSolver? Custom { get; init; }

    /// <summary>The relative residual to reach. Every answer is checked against it, whichever solver gave it.</summary>
    public double Tolerance
    {
        get;
        init => field = value is > 0 and < 1
            ? value
            : throw Invalid("solver.tolerance", Invariant($"the solver's tolerance must lie between 0 and 1, not {value}."));
    } = 1e-10;

    /// <summary>The most iterations that one solve may take.</summary>
    public int MaxIterations
    {
        get;
        init => field = value >= 1
            ? value
            : throw Invalid("solver.max_iterations", Invariant($"the solver needs at least 1 iteration, not {value}."));
    } = 2000;

    /// <summary>MKL's <c>mkl_rt</c> library, or its folder. If this is set, no other place is searched.</summary>
    public string? MklPath { get; init; }

    /// <summary>Options for PETSc as on its command line, such as <c>-pc_type hypre</c>. They override our defaults.</summary>
    public string? PetscOptions { get; init; }

    private static InvalidInputException Invalid(string key, string cause) => new(cause) { Key = key };
}
