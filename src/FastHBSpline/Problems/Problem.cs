using FastHBSpline.Problems;

namespace FastHBSpline;

/// <summary>The equation −div(A∇u) + b·∇u + c u = f on a domain, with its boundary conditions.</summary>
/// <param name="Domain">Where it is posed.</param>
public sealed record Problem(Domain Domain)
{
    /// <summary>A: a scalar, or a symmetric positive definite tensor. By default 1.</summary>
    public Diffusion Diffusion { get; init; } = 1;

    /// <summary>b: one component for each dimension. By default none.</summary>
    public IReadOnlyList<Field>? Advection { get; init => field = value is null ? null : [.. value]; }

    /// <summary>c. By default 0.</summary>
    public Field Reaction { get; init; } = 0;

    /// <summary>f. By default it is derived from <see cref="Exact"/> by exact differentiation, or else 0.</summary>
    public Field? Source { get; init; }

    /// <summary>The solution, if it is known. The errors are then measured.</summary>
    public Field? Exact { get; init; }

    /// <summary>
    /// The conditions; sides that none of them names have zero flux.
    /// With none at all, u equals <see cref="Exact"/>, or else 0, on the whole boundary.
    /// </summary>
    public IReadOnlyList<BoundaryCondition> Boundaries
    {
        get;
        init => field = [.. value ?? throw new ArgumentNullException(nameof(value))];
    } = [];

    /// <summary>Checks now that the parts fit each other and the domain, as assembly would later.</summary>
    /// <exception cref="InvalidInputException">They do not.</exception>
    public void Validate() => ResolvedProblem.From(this);
}
