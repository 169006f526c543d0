namespace FastHBSpline;

/// <summary>The seconds that each phase of a step took.</summary>
/// <param name="Assemble">The matrix, the load and the Dirichlet data.</param>
/// <param name="Solve">The linear solver, with its set-up.</param>
/// <param name="Estimate">The indicators and the true errors.</param>
/// <param name="Mark">The marking.</param>
/// <param name="Refine">Making this step's space from the last one's, and carrying the last solution into it.</param>
public readonly record struct PhaseSeconds(double Assemble, double Solve, double Estimate, double Mark, double Refine)
{
    /// <summary>All phases together.</summary>
    public double Total => Assemble + Solve + Estimate + Mark + Refine;
}

/// <summary>One row of a run's history.</summary>
public sealed record StepRecord
{
    /// <summary>The step, from 1.</summary>
    public int Step { get; init; }

    /// <summary>The levels of its space.</summary>
    public int Levels { get; init; }

    /// <summary>The active cells.</summary>
    public long Cells { get; init; }

    /// <summary>The basis functions, those on Dirichlet sides included.</summary>
    public int Dofs { get; init; }

    /// <summary>The entries of the matrix.</summary>
    public long Nonzeros { get; init; }

    /// <summary>The error in the H¹ seminorm, if the problem has an exact solution.</summary>
    public double? H1Error { get; init; }

    /// <summary>The error in the L² norm, if the problem has an exact solution.</summary>
    public double? L2Error { get; init; }

    /// <summary>The estimator E.</summary>
    public double Estimator { get; init; }

    /// <summary>The marked functions or cells, before any closure for admissibility.</summary>
    public int Marked { get; init; }

    /// <summary>The back end that solved the step.</summary>
    public string Solver { get; init; } = "";

    /// <summary>Its iterations.</summary>
    public int Iterations { get; init; }

    /// <summary>Where the time went.</summary>
    public PhaseSeconds Seconds { get; init; }
}
