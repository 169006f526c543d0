namespace FastHBSpline.Problems;

/// <summary>
/// A checked problem with its defaults filled in, patch by patch and side by side: the one form that the kernel reads.
/// </summary>
internal sealed class ResolvedProblem
{
    private ResolvedProblem(Problem problem, PatchEquation[] patches, SideCondition[] sides) =>
        (Problem, Patches, Sides) = (problem, patches, sides);

    public Problem Problem { get; }

    public Domain Domain => Problem.Domain;

    public int Dimension => Domain.Dimension;

    /// <summary>Patches with the same coefficients share one object, so that a caller can compile them once.</summary>
    public PatchEquation[] Patches { get; }

    /// <summary>
    /// One for each outer side that has a length or area, in the order of the boundaries. Unnamed ones are Neumann 0.
    /// </summary>
    public SideCondition[] Sides { get; }

    public bool IsSymmetric => Patches[0].Advection is null;

    public bool SourceIsDerived => Problem is { Source: null, Exact: not null };

    /// <exception cref="InvalidInputException">The parts of the problem do not fit each other or the domain.</exception>
    public static ResolvedProblem From(Problem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(problem.Domain);
        ArgumentNullException.ThrowIfNull(problem.Diffusion);
        ArgumentNullException.ThrowIfNull(problem.Reaction);
        PatchEquation[] patches = EquationResolver.Resolve(problem);
        return new ResolvedProblem(problem, patches, BoundaryResolver.Resolve(problem, patches));
    }

    /// <summary>The part of a field that holds on a patch, checked against the domain and named for errors.</summary>
    public static Field OnPatch(Field field, Domain domain, int patchIndex, string key)
    {
        if (field.Parts is { } parts && parts.Length != domain.Patches.Count)
            throw Error(key, Invariant($"it is given for {parts.Length} patches, but the domain has {domain.Patches.Count}."));

        Field part = field.OnPatch(patchIndex);
        if (field.Parts is not null) key = Invariant($"{key}[{patchIndex + 1}]");
        return domain.Dimension == 2 && part.Expression.Uses(2)
            ? throw Error(key, $"{part.Description} uses z, but the domain is two-dimensional.")
            : part.Named(key);
    }

    public static InvalidInputException Error(string key, string cause) => new($"{key}: {cause}") { Key = key };
}
