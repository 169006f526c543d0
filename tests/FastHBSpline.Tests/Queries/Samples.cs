namespace FastHBSpline.Tests.Queries;

/// <summary>Spaces and functions that are known without a solve.</summary>
internal static class Samples
{
    /// <summary>A space of four levels, refined in two overlapping boxes that touch the interfaces.</summary>
    public static Space Graded(Domain domain, SpaceOptions options)
    {
        int d = domain.Dimension;
        return Space.Create(domain, options)
            .RefineBox([.. Enumerable.Repeat((0.0, 1.0), d - 1), (0.55, 1)])
            .RefineBox([.. Enumerable.Repeat((0.55, 1.0), d)])
            .RefineBox([.. Enumerable.Repeat((0.8, 1.0), d)], patch: 1);
    }

    public static Solution RandomFunction(Space space, int seed)
    {
        var random = new Random(seed);
        return new Solution(space, [.. Enumerable.Range(0, space.Dofs).Select(_ => random.NextDouble() - 0.5)]);
    }

    public static double[] RandomPoints(Domain domain, int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).SelectMany(_ => domain.Patches[random.Next(domain.Patches.Count)]
            .Evaluate([.. Enumerable.Range(0, domain.Dimension).Select(_ => Math.Sqrt(random.NextDouble()))]))];
    }

    /// <summary>
    /// x y² on the unit box, from the Bernstein coefficients of one quadratic cell, carried to a graded mesh.
    /// </summary>
    public static Solution Monomial(int dimension, Basis basis = Basis.Simplified)
    {
        var options = new SpaceOptions { Cells = 1, Basis = basis };
        var domain = Domain.Box([.. Enumerable.Repeat((0.0, 1.0), dimension)]);
        var coarse = Space.Create(domain, options);
        double[] bernstein = [.. Enumerable.Range(0, coarse.Dofs).Select(n => n / 3 % 3 == 2 ? n % 3 / 2.0 : 0)];
        return new Solution(coarse, bernstein).TransferTo(Graded(domain, options));
    }
}
