namespace FastHBSpline.Benchmarks.Cases;

/// <summary>Poisson problems of the benchmarks that need no file.</summary>
internal static class Poisson
{
    private const string Distance = "((x-0.5)^2+(y-0.5)^2+(z-0.5)^2)";

    public static Domain Cube { get; } = Domain.Box((0, 1), (0, 1), (0, 1));

    /// <summary>A peak in the source, and zero on the boundary.</summary>
    public static Problem On(Domain domain) => new(domain) { Source = $"(600 - 40000*{Distance}) * exp(-100*{Distance})" };

    /// <summary>The paper's problem in the cube.</summary>
    public static Problem Peak() => new(Cube) { Exact = $"exp(-100*{Distance})" };

    /// <summary>A bent cube, cut into <paramref name="parts"/> quadratic patches along each direction.</summary>
    public static Domain Curved(int parts = 1)
    {
        double[] knots = [0, 0, 0, 1, 1, 1];
        return Domain.FromPatches(Lattice(parts).Select(patch => new Patch([2, 2, 2], [knots, knots, knots],
            [.. Lattice(3).SelectMany(n =>
                Bend((patch.I + (n.I / 2.0)) / parts, (patch.J + (n.J / 2.0)) / parts, (patch.K + (n.K / 2.0)) / parts))])));

        static double[] Bend(double u, double v, double w) =>
            [u + (0.2 * Math.Sin(2 * v * w)), v + (0.2 * Math.Sin(2 * u * w)), w + (0.2 * Math.Sin(2 * u * v))];
    }

    /// <summary>A uniform mesh, or one of four levels nested around the centre.</summary>
    public static Space Mesh(Domain domain, int degree, int cells, bool graded = false, Basis basis = Basis.Simplified)
    {
        Space space = Space.Create(domain, new SpaceOptions { Degree = degree, Cells = cells, Basis = basis });
        for (double half = 0.25; graded && space.Levels < 4; half /= 2)
            space = space.RefineBox([.. Enumerable.Repeat((0.5 - half, 0.5 + half), 3)]);
        return space;
    }

    private static IEnumerable<(int I, int J, int K)> Lattice(int n) =>
        Enumerable.Range(0, n * n * n).Select(m => (m % n, m / n % n, m / n / n));
}
