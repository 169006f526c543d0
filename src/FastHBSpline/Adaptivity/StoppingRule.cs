namespace FastHBSpline.Adaptivity;

/// <summary>Decides after each step whether the run is over.</summary>
internal static class StoppingRule
{
    // An estimator below this share of its own terms is their rounding.
    private const double Rounding = 1e-12;

    public static AdaptiveResult? Check(AdaptiveState state, AdaptiveOptions options)
    {
        StepRecord step = state.History[^1];
        bool unbounded = options is { Tolerance: null, MaxDofs: null, MaxSteps: null };
        int? maxDofs = unbounded ? AdaptiveOptions.DefaultMaxDofs : options.MaxDofs;
        int? maxSteps = unbounded ? AdaptiveOptions.DefaultMaxSteps : options.MaxSteps;
        string limit = unbounded ? "the default limit" : "the limit";

        if (step.Estimator <= Rounding * state.Estimate.Scale)
            return Stop(StopReason.Exact, $"The residual vanishes up to rounding, so the space contains the solution.");
        if (step.Estimator <= options.Tolerance)
            return Stop(StopReason.Tolerance, $"The estimator, {step.Estimator:0.###e+0}, meets the tolerance {options.Tolerance:0.###e+0}.");
        if (step.Dofs >= maxDofs) return Stop(StopReason.MaxDofs, $"{step.Dofs:#,0} DOFs reach {limit} of {maxDofs:#,0}.");
        return step.Step >= maxSteps ? Stop(StopReason.MaxSteps, $"Step {step.Step} reaches {limit} of {maxSteps}.") : null;

        AdaptiveResult Stop(StopReason reason, FormattableString message) => new(state, reason, Invariant(message));
    }
}
