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
public sealed class AdaptiveResult
{
    internal AdaptiveResult(AdaptiveState last, StopReason reason, string message) =>
        (Last, StopReason, Message) = (last, reason, message);

    /// <summary>The last whole step.</summary>
    public AdaptiveState Last { get; }

    /// <summary>Why there was no further one.</summary>
    public StopReason StopReason { get; }

    /// <summary>The same, as a sentence with its figures.</summary>
    public string Message { get; }

    /// <summary>False if a limit, a solver's failure or a cancellation cut the run short.</summary>
    public bool IsComplete => StopReason is not (StopReason.ResourceLimit or StopReason.SolverFailure or StopReason.Cancelled);

    /// <summary>The last step's solution.</summary>
    public Solution Solution => Last.Solution;

    /// <summary>A record of each step.</summary>
    public IReadOnlyList<StepRecord> History => Last.History;

    /// <summary>Reasons to doubt the result.</summary>
    public IReadOnlyList<string> Warnings => Last.Warnings;
}
