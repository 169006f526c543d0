namespace FastHBSpline;

/// <summary>A solution at evenly spaced points of a straight line. Outside the domain, values and gradients are NaN.</summary>
public sealed class LineSamples
{
    internal LineSamples(double[] points, double[] values, double[] gradients) =>
        (Points, Values, Gradients) = (points, values, gradients);

    /// <summary>The points: 2 or 3 coordinates each.</summary>
    public ReadOnlyMemory<double> Points { get; }

    /// <summary>The value at each point.</summary>
    public ReadOnlyMemory<double> Values { get; }

    /// <summary>The gradients: 2 or 3 numbers for each point.</summary>
    public ReadOnlyMemory<double> Gradients { get; }
}
