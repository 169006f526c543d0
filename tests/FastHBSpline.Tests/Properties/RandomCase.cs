using static FastHBSpline.Tests.Properties.RandomDomain;

namespace FastHBSpline.Tests.Properties;

/// <summary>
/// A refined space that follows from a seed. Any 36 consecutive seeds meet every dimension, map and basis together.
/// </summary>
internal static class RandomCase
{
    /// <summary>About how many terms the oracle's Gauss loop may sum, which is what limits a mesh.</summary>
    private const double OracleBudget = 2e7;

    /// <summary>
    /// The environment variable FASTHB_SEEDS, such as 1000..2000, replaces the usual seeds for a longer search.
    /// </summary>
    public static IEnumerable<int> Seeds(int count) =>
        Environment.GetEnvironmentVariable("FASTHB_SEEDS")?.Split("..").Select(int.Parse).ToArray() is [int first, int end]
            ? Enumerable.Range(first, end - first)
            : Enumerable.Range(0, count);

    /// <param name="seed">Chooses the dimension, the basis and, unless it is given, the kind of map.</param>
    /// <param name="random">The source of all other choices.</param>
    /// <param name="map">The kind of map.</param>
    /// <param name="exactQuadrature">Whether to keep at least the default count of Gauss points.</param>
    public static Twin Create(int seed, Random random, MapKind? map = null, bool exactQuadrature = true)
    {
        int d = 2 + seed % 2;
        MapKind kind = map ?? (MapKind)(seed / 6 % 6);
        bool isotropic = random.Next(2) == 0, several = kind is MapKind.TurnedBoxes or MapKind.Patches;
        int[] Choose(Func<int, int> choice) => isotropic ? [.. Enumerable.Repeat(choice(0), d)] : Each(d, choice);

        int[] degrees = Choose(_ => d == 2 ? random.Pick(1, 2, 2, 3, 3, 4, random.Next(5, 9)) : random.Pick(1, 2, 2, 3));
        if (d == 3 && !isotropic && random.Next(3) == 0) degrees[random.Next(3)] = random.Next(4, several ? 5 : 9);
        int[] points = Choose(k => degrees[k] + 1 + (random.Next(4) > 0 ? 0 : random.Next(exactQuadrature ? 0 : -1, 3)));
        var options = new SpaceOptions
        {
            Degree = new(degrees),
            Regularity = new PerDirection(Choose(k => random.Next(3) > 0 ? degrees[k] - 1 : random.Next(degrees[k]))),
            Cells = new(Choose(_ => random.Next(1, d == 2 ? 6 : several ? 3 : 4))),
            Split = new(Choose(_ => random.Next(5) > 0 ? 2 : random.Next(3, d == 2 ? 5 : 4))),
            Quadrature = new PerDirection(points),
            Basis = (Basis)(seed / 2 % 3),
        };
        var twin = Twin.Create(RandomDomain.Create(random, d, kind, isotropic), options);
        double cellCost = degrees.Zip(points, (p, q) => (p + 1.0) * (p + 1) * q).Aggregate((a, b) => a * b);
        twin = twin.RefineAtRandom(
            random, random.Next(1, 7), twin.Space.CellCount + (long)Math.Clamp(OracleBudget / cellCost, 30, 300));
        TestContext.Out.WriteLine($"{kind}, {twin.Space.Levels} levels, {twin.Space.CellCount} cells, {options}");
        return twin;
    }
}
