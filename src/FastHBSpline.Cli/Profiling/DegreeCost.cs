namespace FastHBSpline.Cli.Profiling;

/// <summary>What one degree costs.</summary>
/// <param name="Degree">The degree in all directions.</param>
/// <param name="History">Its adaptive run.</param>
/// <param name="Seconds">The best time of each phase on the last mesh, with the solve starting from zero.</param>
/// <param name="ResidentBytes">The process's memory while that mesh's system and estimate are alive.</param>
internal sealed record DegreeCost(int Degree, IReadOnlyList<StepRecord> History, PhaseSeconds Seconds, long ResidentBytes)
{
    public StepRecord Last => History[^1];

    public double SecondsPerDof => Seconds.Assemble / Last.Dofs;

    public double? SecondsPerNonzero => Last.Nonzeros > 0 ? Seconds.Assemble / Last.Nonzeros : null;

    /// <summary>A value and a column for each nonzero.</summary>
    public long MatrixBytes => Last.Nonzeros * (sizeof(double) + sizeof(int));

    /// <summary>The first step whose H¹ error is at most the given one, if any.</summary>
    public StepRecord? StepReaching(double? error) => History.FirstOrDefault(step => step.H1Error <= error);

    /// <summary>The time of the adaptive run up to the end of a step.</summary>
    public double? SecondsUntil(StepRecord? step) => step is null ? null : Step.All(History).Take(step.Step).Sum(earlier => earlier.Seconds);
}
