namespace FastHBSpline;

/// <summary>The error indicators of a solution, and its true errors if the problem has an exact solution.</summary>
public sealed class ErrorEstimate
{
    private const double DoerflerTie = 0.999;

    internal ErrorEstimate(Space space, EstimatorKind kind, double[] indicators, double[] cellIndicators, double total) =>
        (Space, Kind, Indicators, CellIndicators, Total) = (space, kind, indicators, cellIndicators, total);

    /// <summary>The solution's space.</summary>
    public Space Space { get; }

    /// <summary>What <see cref="Indicators"/> belong to.</summary>
    public EstimatorKind Kind { get; }

    /// <summary>The estimator E: the root of the sum of the squared indicators.</summary>
    public double Total { get; }

    /// <summary>The error in the H¹ seminorm.</summary>
    public double? H1Error { get; internal init; }

    /// <summary>The error in the L² norm.</summary>
    public double? L2Error { get; internal init; }

    /// <summary>E_β for each DOF, or E_Q for each cell.</summary>
    public ReadOnlyMemory<double> Indicators { get; }

    /// <summary>E_Q for each cell, in the order of <see cref="Space.Cells"/>, whichever kind was asked for.</summary>
    public ReadOnlyMemory<double> CellIndicators { get; }

    /// <summary>What the estimator would be if none of the residual's terms cancelled. Far below it, E is rounding.</summary>
    internal double Scale { get; init; }

    /// <summary>
    /// An estimator below this share of its <see cref="Scale"/> is the rounding of its terms and of the solve. That grows with
    /// the condition of the B-spline basis, and so exponentially with the degree.
    /// </summary>
    internal double Rounding => Math.Max(1e-12, 2e-14 * Math.Pow(2.5, Space.Options.HighestDegree));

    internal bool IsRounding => Total <= Rounding * Scale;

    /// <summary>Chooses the functions or cells to refine.</summary>
    public Marks Mark(Marking strategy = Marking.Maximum, double theta = 0.5)
    {
        Validate(strategy, theta);
        ReadOnlySpan<double> indicators = Indicators.Span;
        double threshold = strategy switch
        {
            Marking.Maximum => theta * Largest(indicators),
            Marking.Doerfler => DoerflerThreshold(indicators, theta),
            _ => double.NegativeInfinity,
        };
        bool[] flags = new bool[indicators.Length];
        for (int n = 0; n < flags.Length; n++) flags[n] = indicators[n] > threshold;
        return new Marks(Space, flags, Kind == EstimatorKind.Cells);
    }

    internal static void Validate(Marking strategy, double theta)
    {
        if (!Enum.IsDefined(strategy))
            throw new InvalidInputException("marking must be maximum, doerfler or uniform.") { Key = "adapt.marking" };
        (bool valid, string range) = strategy switch
        {
            Marking.Maximum => (theta is >= 0 and < 1, "at least 0 and below 1"),
            Marking.Doerfler => (theta is > 0 and <= 1, "above 0 and at most 1"),
            _ => (theta is >= 0 and <= 1, "from 0 to 1"),
        };
        if (!valid) throw new InvalidInputException(
            Invariant($"theta must be {range} for this marking, not {theta}."))
        { Key = "adapt.theta" };
    }

    private static double Largest(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (double value in values) largest = Math.Max(largest, value);
        return largest;
    }

    private double DoerflerThreshold(ReadOnlySpan<double> indicators, double theta)
    {
        double[] sorted = indicators.ToArray();
        Array.Sort(sorted);
        double sum = 0;
        for (int n = sorted.Length - 1; n >= 0; n--)
        {
            sum += sorted[n] * sorted[n];
            if (sum > theta * Total * Total) return Math.Sqrt(DoerflerTie) * sorted[n];
        }

        return 0;
    }
}
