namespace FastHBSpline.Cli.Profiling;

/// <summary>What one degree costs on the common mesh. Each phase has its best time, with the solve starting from zero.</summary>
internal sealed record DegreeCost(int Degree, long Cells, int Dofs, long Nonzeros, PhaseSeconds Seconds, long ResidentBytes)
{
    /// <summary>The degree's adaptive run; empty without an exact solution.</summary>
    public IReadOnlyList<StepRecord> History { get; init; } = [];

    public double SecondsPerDof => Seconds.Assemble / Dofs;

    public double? SecondsPerNonzero => Nonzeros > 0 ? Seconds.Assemble / Nonzeros : null;

    /// <summary>A value and a column for each nonzero.</summary>
    public long MatrixBytes => Nonzeros * (sizeof(double) + sizeof(int));

    /// <summary>The first step whose H¹ error is at most the given one, if any.</summary>
    public StepRecord? StepReaching(double? error) => History.FirstOrDefault(step => step.H1Error <= error);

    /// <summary>The time of the adaptive run up to the end of a step.</summary>
    public double? SecondsUntil(StepRecord? step) =>
        step is null ? null : History.Take(step.Step).Sum(earlier => earlier.Seconds.Total);
}
