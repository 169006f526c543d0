namespace FastHBSpline;

/// <summary>Why a run ended.</summary>
public enum StopReason
{
    /// <summary>The estimator met the tolerance.</summary>
    Tolerance,

    /// <summary>The DOFs reached their limit.</summary>
    MaxDofs,

    /// <summary>The last step was taken.</summary>
    MaxSteps,

    /// <summary>The residual vanishes up to rounding: the space contains the solution.</summary>
    Exact,

    /// <summary>The next step would not fit in memory, or would pass another limit.</summary>
    ResourceLimit,

    /// <summary>The linear solver failed in the next step.</summary>
    SolverFailure,

    /// <summary>The caller cancelled the next step.</summary>
    Cancelled,
}

/// <summary>The end of a run.</summary>
/// <param name="Last">The last whole step.</param>
/// <param name="StopReason">Why there was no further one.</param>
/// <param name="Message">The same, as a sentence with its figures.</param>
public sealed record AdaptiveResult(AdaptiveState Last, StopReason StopReason, string Message)
{
    /// <summary>The last step's solution.</summary>
    public Solution Solution => Last.Solution;

    /// <summary>A record of each step.</summary>
    public IReadOnlyList<StepRecord> History => Last.History;

    /// <summary>Reasons to doubt the result.</summary>
    public IReadOnlyList<string> Warnings => Last.Warnings;
}
