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
public sealed class Quantity
{
    internal Quantity(string name, QuantityKind kind) =>
        (Name, Kind) = (name, kind);

    /// <summary>Its name in the file, or else one made from its kind.</summary>
    public string Name { get; }

    /// <summary>What it measures.</summary>
    public QuantityKind Kind { get; }
}
