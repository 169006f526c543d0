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
    internal BoundaryCondition(BoundaryKind kind, Field? value, Field? alpha, int[] sides) =>
        (Kind, Value, Alpha, Sides) = (kind, value, alpha, [.. sides]);

    /// <summary>What is prescribed.</summary>
    public BoundaryKind Kind { get; }

    /// <summary>g, or null to take it from <see cref="Problem.Exact"/>.</summary>
    public Field? Value { get; }

    /// <summary>α of a Robin condition.</summary>
    public Field? Alpha { get; }

    /// <summary>The boundaries, numbered from 1. Empty means all.</summary>
    public IReadOnlyList<int> Sides { get; }

    /// <summary>u = <paramref name="value"/> on all sides. A null value follows from the exact solution.</summary>
    public static BoundaryCondition Dirichlet(Field? value) => new(BoundaryKind.Dirichlet, value, null, []);

    /// <summary>The same on one or more sides.</summary>
    public static BoundaryCondition Dirichlet(Field? value, params int[] sides) => Dirichlet(value).On(sides);

    /// <summary>A∇u·n = <paramref name="flux"/> on all sides. A null flux follows from the exact solution.</summary>
    public static BoundaryCondition Neumann(Field? flux) => new(BoundaryKind.Neumann, flux, null, []);

    /// <summary>The same on one or more sides.</summary>
    public static BoundaryCondition Neumann(Field? flux, params int[] sides) => Neumann(flux).On(sides);

    /// <summary>A∇u·n + α u = <paramref name="value"/> on all sides. A null value follows from the exact solution.</summary>
    public static BoundaryCondition Robin(Field alpha, Field? value) =>
        new(BoundaryKind.Robin, value, alpha ?? throw new ArgumentNullException(nameof(alpha)), []);

    /// <summary>The same on one or more sides.</summary>
    public static BoundaryCondition Robin(Field alpha, Field? value, params int[] sides) => Robin(alpha, value).On(sides);

    // A computed list that came out empty must not turn into all sides.
    private BoundaryCondition On(int[] sides) => sides is { Length: > 0 }
        ? new(Kind, Value, Alpha, sides)
        : throw new ArgumentException("Name at least one side, or leave the list out to mean all.", nameof(sides));
}
