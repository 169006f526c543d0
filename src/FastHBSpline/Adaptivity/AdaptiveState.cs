namespace FastHBSpline;

/// <summary>A run after a whole step: all that is needed to show it, to save it and to go on.</summary>
/// <param name="Problem">The problem.</param>
/// <param name="Solution">The step's solution, with its space.</param>
/// <param name="Estimate">Its error estimate.</param>
/// <param name="History">A record of each step so far.</param>
/// <param name="Warnings">Reasons to doubt the result.</param>
public sealed record AdaptiveState(
    Problem Problem, Solution Solution, ErrorEstimate Estimate, IReadOnlyList<StepRecord> History,
    IReadOnlyList<string> Warnings);
