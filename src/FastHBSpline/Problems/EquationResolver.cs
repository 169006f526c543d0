using static FastHBSpline.Problems.ResolvedProblem;

namespace FastHBSpline.Problems;

/// <summary>Works out the coefficients of each patch.</summary>
internal static class EquationResolver
{
    private const string DiffusionKey = "equation.diffusion", AdvectionKey = "equation.advection";

    public static PatchEquation[] Resolve(Problem problem)
    {
        int d = problem.Domain.Dimension, size = problem.Diffusion.Rows.Length;
        if (size != 1 && size != d)
            throw Error(DiffusionKey, Invariant($"the tensor is {size} by {size}, but the domain has {d} dimensions."));
        if (problem.Advection is { } b && (b.Count != d || b.Contains(null)))
            throw Error(AdvectionKey, Invariant(
                $"it needs {d} components, one for each dimension, not {b.Count(part => part is not null)}."));

        List<Field?> given = [problem.Reaction, problem.Source, problem.Exact, .. problem.Advection ?? []];
        foreach (Field[] row in problem.Diffusion.Rows) given.AddRange(row);
        bool varies = given.Exists(field => field?.Parts is not null);
        bool advects = problem.Advection is { } flow && !flow.All(IsZero);

        var patches = new PatchEquation[problem.Domain.Patches.Count];
        for (int patch = 0; patch < patches.Length; patch++)
            patches[patch] = patch == 0 || varies ? ResolvePatch(problem, patch, advects) : patches[0];
        return patches;
    }

    private static bool IsZero(Field field) => field.Parts?.All(IsZero) ?? field.ConstantValue == 0;

    private static PatchEquation ResolvePatch(Problem problem, int patch, bool advects)
    {
        Domain domain = problem.Domain;
        var equation = new PatchEquation(
            ResolveDiffusion(problem.Diffusion.Rows, domain, patch),
            advects ? [.. problem.Advection!.Select(part => OnPatch(part, domain, patch, AdvectionKey))] : null,
            OnPatch(problem.Reaction, domain, patch, "equation.reaction"),
            OnPatch(problem.Source ?? 0, domain, patch, "equation.source"),
            problem.Exact is null ? null : OnPatch(problem.Exact, domain, patch, "equation.exact"));
        if (problem is not { Source: null, Exact: not null }) return equation;

        return equation with
        {
            Source = equation.ExactSource(domain.Dimension) ?? throw Error("equation.source",
                "it cannot be derived, because the exact solution or the diffusion is a callback. Give it, or use expressions."),
        };
    }

    private static Field[] ResolveDiffusion(Field[][] rows, Domain domain, int patch)
    {
        var triangle = new List<Field>();
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = i; j < rows.Length; j++)
            {
                Field upper = OnPatch(rows[i][j], domain, patch, DiffusionKey);
                triangle.Add(upper);
                if (i != j)
                    TensorSymmetry.Require(upper, OnPatch(rows[j][i], domain, patch, DiffusionKey), domain.Patches[patch], i, j);
            }
        }

        return triangle.ToArray();
    }
}
