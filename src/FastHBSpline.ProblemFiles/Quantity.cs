namespace FastHBSpline;

/// <summary>What a <see cref="Quantity"/> measures.</summary>
public enum QuantityKind
{
    /// <summary>Values and gradients at given points.</summary>
    Points,

    /// <summary>Values and gradients at equal steps along a straight line.</summary>
    Line,

    /// <summary>∫ A∇u·∇u + c u², plus ∫ α u² over the Robin sides.</summary>
    Energy,

    /// <summary>The integral over the domain of an expression in u and its gradient.</summary>
    Integral,

    /// <summary>∫ A∇u·n over some boundaries, with the outward normal.</summary>
    Flux,
}

/// <summary>A number, or a list of samples, that a problem file asks of the solution.</summary>
/// <param name="Name">Its name in the file, or else one made from its kind.</param>
/// <param name="Kind">What it measures.</param>
public sealed record Quantity(string Name, QuantityKind Kind);

/// <summary>A <see cref="Quantity"/> of one solution.</summary>
/// <param name="Name">The quantity's name.</param>
/// <param name="Kind">What it measures.</param>
/// <param name="Value">The number; null for points and lines.</param>
/// <param name="Samples">The samples of points and lines, without those of a line that lie outside the domain.</param>
public sealed record QuantityResult(string Name, QuantityKind Kind, double? Value, IReadOnlyList<PointSample> Samples);

/// <summary>The solution at one point.</summary>
/// <param name="Point">The coordinates.</param>
/// <param name="Value">u.</param>
/// <param name="Gradient">∇u.</param>
public sealed record PointSample(double[] Point, double Value, double[] Gradient);
