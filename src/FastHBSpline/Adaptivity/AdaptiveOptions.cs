namespace FastHBSpline;

/// <summary>
/// The method of an adaptive run. It stops at the first of <see cref="Tolerance"/>, <see cref="MaxDofs"/> and
/// <see cref="MaxSteps"/> that is met; with none of them, at 10,000 DOFs or after 20 steps.
/// </summary>
public sealed record AdaptiveOptions
{
    internal const int DefaultMaxDofs = 10_000;
    internal const int DefaultMaxSteps = 20;

    /// <summary>The error estimator.</summary>
    public EstimatorOptions Estimator { get; init; } = new();

    /// <summary>The marking strategy.</summary>
    public Marking Marking { get; init; } = Marking.Maximum;

    /// <summary>The strategy's parameter θ.</summary>
    public double Theta { get; init; } = 0.5;

    /// <summary>If given, the meshes are kept admissible of this class, which is at least 2.</summary>
    public int? Admissibility { get; init; }

    /// <summary>Stop once the estimator is at most this.</summary>
    public double? Tolerance { get; init; }

    /// <summary>Stop once a step has at least this many DOFs.</summary>
    public int? MaxDofs { get; init; }

    /// <summary>Stop after this step.</summary>
    public int? MaxSteps { get; init; }

    /// <summary>The linear solver.</summary>
    public SolverOptions Solver { get; init; } = new();

    /// <summary>The threads and memory.</summary>
    public Execution Execution { get; init; } = Execution.Default;

    /// <summary>Called on the caller's thread after each whole step; the loop waits for it.</summary>
    public Action<AdaptiveState>? OnStep { get; init; }

    /// <summary>Checks the options, as every run does before its first step.</summary>
    /// <exception cref="InvalidInputException">If one is out of its range.</exception>
    public void Validate()
    {
        if (Estimator is null || Solver is null || Execution is null)
            throw new InvalidInputException("Estimator, Solver and Execution cannot be null.");
        ErrorEstimate.Validate(Marking, Theta);
        Require(Enum.IsDefined(Estimator.Kind), "estimator", "functions or cells", Estimator.Kind);
        Require(Admissibility is null or >= 2, "admissibility", "at least 2", Admissibility);
        Require(Tolerance is null or (> 0 and < double.PositiveInfinity), "tolerance", "a positive number", Tolerance);
        Require(MaxDofs is null or >= 1, "max_dofs", "at least 1", MaxDofs);
        Require(MaxSteps is null or >= 1, "max_steps", "at least 1", MaxSteps);

        static void Require(bool holds, string key, string allowed, object? value)
        {
            if (!holds) throw new InvalidInputException(
                Invariant($"{key} must be {allowed}, not {value}."))
            { Key = "adapt." + key };
        }
    }
}
