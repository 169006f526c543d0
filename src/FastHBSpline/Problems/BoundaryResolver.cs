using FastHBSpline.Expressions;
using static FastHBSpline.Problems.ResolvedProblem;

namespace FastHBSpline.Problems;

/// <summary>Works out the condition on each outer side. Condition k has the key <c>boundary[k]</c>, from 1.</summary>
internal static class BoundaryResolver
{
    public static SideCondition[] Resolve(Problem problem, PatchEquation[] patches)
    {
        Domain domain = problem.Domain;
        int[] owners = Owners(problem);
        BoundaryCondition fallback = problem.Boundaries.Count > 0 ? BoundaryCondition.Neumann(0)
            : BoundaryCondition.Dirichlet(problem.Exact is null ? Field.Constant(0) : null);

        var sides = new List<SideCondition>();
        for (int boundary = 0; boundary < owners.Length; boundary++)
        {
            int owner = owners[boundary];
            BoundaryCondition condition = owner == 0 ? fallback : problem.Boundaries[owner - 1];
            for (int k = 0; k < domain.Boundaries[boundary].Count; k++)
            {
                PatchSide side = domain.Boundaries[boundary][k];
                if (!domain.IsCollapsed(side))
                    sides.Add(ResolveSide(condition, Key(owner), domain, side, patches[side.PatchIndex]));
            }
        }

        return sides.ToArray();
    }

    // For each boundary, the number of the condition that names it, or 0.
    private static int[] Owners(Problem problem)
    {
        IReadOnlyList<IReadOnlyList<PatchSide>> boundaries = problem.Domain.Boundaries;
        int[] owners = new int[boundaries.Count];
        for (int owner = 1; owner <= problem.Boundaries.Count; owner++)
        {
            BoundaryCondition condition = problem.Boundaries[owner - 1] ?? throw Error(Key(owner), "the condition is null.");
            string key = Key(owner) + ".sides";
            foreach (int side in condition.Sides.Count > 0 ? condition.Sides : InUse(boundaries))
            {
                if (side < 1 || side > owners.Length || boundaries[side - 1].Count == 0)
                    throw Error(key, Invariant($"there is no side {side}; the domain has {Describe(InUse(boundaries))}."));
                if (owners[side - 1] == owner) throw Error(key, Invariant($"side {side} is named twice."));
                if (owners[side - 1] > 0)
                    throw Error(key, Invariant($"side {side} is named twice, here and in {Key(owners[side - 1])}."));
                owners[side - 1] = owner;
            }
        }

        return owners;
    }

    private static SideCondition ResolveSide(
        BoundaryCondition condition, string key, Domain domain, PatchSide side, PatchEquation equation)
    {
        BoundaryKind kind = condition.Kind;
        Field? alpha = condition.Alpha is null ? null : OnPatch(condition.Alpha, domain, side.PatchIndex, key + ".robin.alpha");
        key += kind switch { BoundaryKind.Dirichlet => ".dirichlet", BoundaryKind.Neumann => ".neumann", _ => ".robin.value" };
        if (condition.Value is { } given)
            return new(side, kind, OnPatch(given, domain, side.PatchIndex, key), alpha, Flux: null, FromExact: false);

        Field exact = equation.Exact ?? throw Error(key, "it is to follow from the exact solution, but none is given.");
        if (kind == BoundaryKind.Dirichlet) return new(side, kind, exact, Alpha: null, Flux: null, FromExact: true);

        Field[] flux = equation.ExactFlux(domain.Dimension)
            ?? throw Error(key, "it cannot be derived, because the exact solution is a callback. Give it, or use an expression.");
        Expression value = Expression.Combine(Op.Multiply, (alpha ?? 0).Expression, exact.Expression);
        return new(side, kind, Field.Derived(value, $"alpha times {exact.Description}", key), alpha, flux, FromExact: true);
    }

    private static string Key(int owner) => Invariant($"boundary[{owner}]");

    private static List<int> InUse(IReadOnlyList<IReadOnlyList<PatchSide>> boundaries)
    {
        var numbers = new List<int>();
        for (int number = 1; number <= boundaries.Count; number++)
            if (boundaries[number - 1].Count > 0) numbers.Add(number);
        return numbers;
    }

    private static string Describe(List<int> numbers) => numbers.Count > 2 && numbers[^1] == numbers.Count
        ? Invariant($"sides 1 to {numbers.Count}")
        : $"the sides [{string.Join(", ", numbers)}]";
}
