using static System.FormattableString;
using static FastHBSpline.Tests.Properties.RandomDomain;

namespace FastHBSpline.Tests.Properties;

/// <summary>Well-posed problems with any mixture of constant and variable terms and of boundary conditions.</summary>
internal static class RandomProblem
{
    public static Problem Create(Random random, Domain domain)
    {
        int d = domain.Dimension;
        bool variable = random.Next(2) == 0;

        // Within `size` of `mean`.
        Field Term(double mean, double size) =>
            variable && random.Next(4) > 0 ? Wave(random, d, mean, size) : mean + size * random.Between(-1, 1);

        Field[][] upper = Each(d, i => Each(d, j => i == j ? Term(2, 0.5) : Term(0, 0.5)));
        Diffusion diffusion = random.Next(5) switch
        {
            0 => 1,
            1 => Term(2, 1),
            2 => Field.PerPatch(Each(domain.Patches.Count, _ => Term(2, 1))),
            3 => Diffusion.Tensor(Each(d, i => Each(d, j => i == j ? upper[i][i] : 0))),
            _ => Diffusion.Tensor(Each(d, i => Each(d, j => upper[Math.Min(i, j)][Math.Max(i, j)]))),
        };

        bool reacts = random.Next(2) == 0, onlyDirichlet = random.Next(4) == 0;
        List<BoundaryCondition> conditions = [];
        foreach (int side in Enumerable.Range(1, domain.Boundaries.Count).Where(side => domain.Boundaries[side - 1].Count > 0))
        {
            Field? data = random.Pick<Field?>(null, 0, 1.5, Wave(random, d, 0, 1));

            // Without a reaction, the first side is what makes the solution unique.
            int kind = onlyDirichlet ? 0 : random.Next(conditions.Count == 0 && !reacts ? 2 : 4);
            if (kind == 0) conditions.Add(BoundaryCondition.Dirichlet(data, side));
            if (kind == 1) conditions.Add(BoundaryCondition.Robin(Term(2, 1), data, side));
            if (kind == 2) conditions.Add(BoundaryCondition.Neumann(data, side));
        }

        return new Problem(domain)
        {
            Diffusion = diffusion,
            Advection = random.Next(3) == 0 ? Each(d, _ => Term(0, 0.5)) : null,
            Reaction = reacts ? Term(3, 1) : 0,
            Source = random.Pick<Field?>(null, 2.5, Wave(random, d, 1, 3)),
            Exact = Wave(random, d, 0.5, 1),
            Boundaries = conditions,
        };
    }

    /// <summary>A polynomial with every term of at most the given degree in each variable, or in all together.</summary>
    public static string Polynomial(Random random, int[] degrees, int totalDegree = int.MaxValue) => string.Join(" + ",
        from i in Enumerable.Range(0, degrees[0] + 1)
        from j in Enumerable.Range(0, degrees[1] + 1)
        from k in Enumerable.Range(0, degrees.ElementAtOrDefault(2) + 1)
        where i + j + k <= totalDegree
        select Invariant($"({random.Between(-1, 1):F3})") + Power('x', i) + Power('y', j) + Power('z', k));

    private static string Power(char variable, int exponent) => exponent == 0 ? "" : Invariant($"*{variable}^{exponent}");

    private static Field Wave(Random random, int d, double mean, double size)
    {
        string phase = string.Concat("xyz".Take(d).Select(variable => Invariant($" + ({random.Between(-2, 2):F3})*{variable}")));
        return Invariant($"{mean} + {size}*sin({random.NextDouble():F3}{phase})");
    }
}
