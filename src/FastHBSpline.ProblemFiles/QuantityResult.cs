namespace FastHBSpline;

/// <summary>A <see cref="Quantity"/> of one solution.</summary>
public sealed class QuantityResult
{
    internal QuantityResult(string name, QuantityKind kind, double? value, IReadOnlyList<PointSample> samples) =>
        (Name, Kind, Value, Samples) = (name, kind, value, samples);

    /// <summary>The quantity's name.</summary>
    public string Name { get; }

    /// <summary>What it measures.</summary>
    public QuantityKind Kind { get; }

    /// <summary>The number; null for points and lines.</summary>
    public double? Value { get; }

    /// <summary>The samples of points and lines, without those of a line that lie outside the domain.</summary>
    public IReadOnlyList<PointSample> Samples { get; }
}

/// <summary>The solution at one point.</summary>
public sealed class PointSample
{
    internal PointSample(IReadOnlyList<double> point, double value, IReadOnlyList<double> gradient) =>
        (Point, Value, Gradient) = (point, value, gradient);

    /// <summary>The coordinates.</summary>
    public IReadOnlyList<double> Point { get; }

    /// <summary>u.</summary>
    public double Value { get; }

    /// <summary>∇u.</summary>
    public IReadOnlyList<double> Gradient { get; }
}
