namespace FastHBSpline.Adaptivity;

/// <summary>Decides after each step whether the run is over.</summary>
internal static class StoppingRule
{
    public static bool ClaimsConvergence(ErrorEstimate estimate, AdaptiveOptions options) =>
        estimate.IsRounding || estimate.Total <= options.Tolerance;

    /// <param name="state">The last step.</param>
    /// <param name="options">The limits.</param>
    /// <param name="isBlind">Whether error has been found that the step's estimator does not show.</param>
    public static (StopReason Reason, string Message)? Check(AdaptiveState state, AdaptiveOptions options, bool isBlind)
    {
        StepRecord step = state.History[^1];
        bool unbounded = options is { Tolerance: null, MaxDofs: null, MaxSteps: null };
        int? maxDofs = unbounded ? AdaptiveOptions.DefaultMaxDofs : options.MaxDofs;
        int? maxSteps = unbounded ? AdaptiveOptions.DefaultMaxSteps : options.MaxSteps;
        string limit = unbounded ? "the default limit" : "the limit";

        if (state.Estimate.IsRounding && !isBlind)
            return Stop(StopReason.Exact,
                $"The estimator, {step.Estimator:0.#e+0}, is zero up to rounding: the space contains the solution.");
        if (step.Estimator <= options.Tolerance)
            return Stop(StopReason.Tolerance,
                $"The estimator, {step.Estimator:0.###e+0}, meets the tolerance {options.Tolerance:0.###e+0}.");
        if (step.Dofs >= maxDofs) return Stop(StopReason.MaxDofs, $"{step.Dofs:#,0} DOFs reach {limit} of {maxDofs:#,0}.");
        return step.Step >= maxSteps ? Stop(StopReason.MaxSteps, $"Step {step.Step} reaches {limit} of {maxSteps}.") : null;

        static (StopReason, string) Stop(StopReason reason, FormattableString message) => (reason, Invariant(message));
    }
}
