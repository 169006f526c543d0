namespace FastHBSpline;

/// <summary>What a <see cref="BoundaryCondition"/> prescribes; n is the outward unit normal.</summary>
public enum BoundaryKind
{
    /// <summary>u = g.</summary>
    Dirichlet,

    /// <summary>A∇u·n = g.</summary>
    Neumann,

    /// <summary>A∇u·n + α u = g.</summary>
    Robin,
}

/// <summary>A condition on some of the numbered boundaries of a domain (<see cref="Domain.Boundaries"/>).</summary>
public sealed record BoundaryCondition
{
    private BoundaryCondition(BoundaryKind kind, Field? value, Field? alpha, int[] sides)
    {
        ArgumentNullException.ThrowIfNull(sides);
        (Kind, Value, Alpha, Sides) = (kind, value, alpha, [.. sides]);
    }

    /// <summary>What is prescribed.</summary>
    public BoundaryKind Kind { get; }

    /// <summary>g, or null to take it from <see cref="Problem.Exact"/>.</summary>
    public Field? Value { get; }

    /// <summary>α of a Robin condition.</summary>
    public Field? Alpha { get; }

    /// <summary>The boundaries, numbered from 1. Empty means all.</summary>
    public IReadOnlyList<int> Sides { get; }

    /// <summary>u = <paramref name="value"/>. A null value follows from the exact solution; no sides means all.</summary>
    public static BoundaryCondition Dirichlet(Field? value, params int[] sides) =>
        new(BoundaryKind.Dirichlet, value, null, sides);

    /// <summary>A∇u·n = <paramref name="flux"/>. A null flux follows from the exact solution; no sides means all.</summary>
    public static BoundaryCondition Neumann(Field? flux, params int[] sides) => new(BoundaryKind.Neumann, flux, null, sides);

    /// <summary>
    /// A∇u·n + α u = <paramref name="value"/>. A null value follows from the exact solution; no sides means all.
    /// </summary>
    public static BoundaryCondition Robin(Field alpha, Field? value, params int[] sides) =>
        new(BoundaryKind.Robin, value, alpha ?? throw new ArgumentNullException(nameof(alpha)), sides);
}
