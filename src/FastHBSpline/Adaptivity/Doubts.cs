using FastHBSpline.Estimation;
using FastHBSpline.Problems;

namespace FastHBSpline.Adaptivity;

/// <summary>When a run looks for reasons to doubt its result, and how they join its warnings.</summary>
internal static class Doubts
{
    private const string Missed = "The estimator of step ";

    // Below this, the squares that the estimator and the errors sum lose their digits.
    private const double Tiny = 1e-145;

    /// <summary>Those that hold for the whole run.</summary>
    public static List<string> AtStart(ResolvedProblem problem, Space space)
    {
        List<string> warnings = ExactSolutionCheck.AtPoints(problem);
        for (int d = 0; d < space.Dimension; d++)
        {
            if (space.Options.PointsAlong(d) >= Math.Max(2, space.Options.Degree[d])) continue;
            warnings.Add("The quadrature has too few points for the degree: " +
                "the matrix may be nearly singular, and the estimator and errors too small.");
            break;
        }

        return warnings;
    }

    /// <summary>Adds what a second look has found, in the place of what an earlier one found.</summary>
    public static AdaptiveState With(AdaptiveState state, Oversight oversight) => state with
    {
        Warnings =
        [
            .. state.Warnings.Where(warning => !warning.StartsWith(Missed, StringComparison.Ordinal)),
            Invariant($"{Missed}{state.History[^1].Step} has missed {oversight.What}"),
        ],
    };

    /// <summary>Adds those that concern the last mesh only.</summary>
    public static AdaptiveState AtEnd(AdaptiveState state, StopReason reason)
    {
        ResolvedProblem problem = ResolvedProblem.From(state.Problem);
        List<string> warnings = [.. state.Warnings];
        Add(ExactSolutionCheck.AfterSolving(problem, state.Estimate));
        if (reason != StopReason.Exact) Add(PecletCheck.Warning(problem, state.Solution.Space));
        if (state.Estimate.Scale < Tiny && state.Solution.Coefficients.Span.ContainsAnyExcept(0.0))
            Add("The solution is so small that the squares in the estimator and the errors underflow. Scale the problem.");
        return warnings.Count == state.Warnings.Count ? state : state with { Warnings = [.. warnings] };

        void Add(string? warning)
        {
            if (warning is not null && !warnings.Contains(warning)) warnings.Add(warning);
        }
    }
}
