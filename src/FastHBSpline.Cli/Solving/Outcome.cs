namespace FastHBSpline.Cli.Solving;

/// <summary>How a run ended, once it has at least one whole step.</summary>
/// <param name="Last">The last whole step.</param>
/// <param name="Reason">The name of the reason for stopping, for programs.</param>
/// <param name="Message">The same for people.</param>
/// <param name="Status">The exit status that the reason calls for.</param>
internal sealed record Outcome(AdaptiveState Last, string Reason, string Message, ExitStatus Status)
{
    public IReadOnlyList<QuantityResult> Quantities { get; init; } = [];

    public string Summary => $"Stopped ({Reason}): {Message}";

    public static Outcome Of(AdaptiveResult result)
    {
        (string reason, ExitStatus status) = result.StopReason switch
        {
            StopReason.Tolerance => ("tolerance", ExitStatus.Done),
            StopReason.MaxDofs => ("max_dofs", ExitStatus.Done),
            StopReason.MaxSteps => ("max_steps", ExitStatus.Done),
            StopReason.Exact => ("exact", ExitStatus.Done),
            StopReason.ResourceLimit => ("resource_limit", ExitStatus.Failed),
            StopReason.SolverFailure => ("solver_failure", ExitStatus.Failed),
            StopReason.Cancelled => ("interrupted", ExitStatus.Interrupted),
            _ => throw new System.Diagnostics.UnreachableException($"The stop reason {result.StopReason} has no name."),
        };
        return new Outcome(result.Last, reason, result.Message, status);
    }

    /// <summary>The loop did not return: a finer mesh revealed bad data, say, or a solver was left behind after Ctrl-C.</summary>
    public static Outcome Of(AdaptiveState last, Failure failure) => failure.Status switch
    {
        ExitStatus.Interrupted =>
            new(last, "interrupted", $"Step {last.History[^1].Step + 1} was not completed.", failure.Status),
        ExitStatus.BadInput => new(last, "bad_input", failure.Message, failure.Status),
        _ => new(last, "resource_limit", failure.Message, failure.Status),
    };
}
