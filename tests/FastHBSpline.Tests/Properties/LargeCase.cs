using static FastHBSpline.Tests.Properties.RandomDomain;

namespace FastHBSpline.Tests.Properties;

/// <summary>Meshes that span several of the assembler's blocks, on more than one level, and the highest degrees in 3D.</summary>
public sealed record LargeCase(int Seed, MapKind Map, Basis Basis, int[] Degree, int[] Cells, int? Regularity = null)
{
    public static LargeCase[] All { get; } =
    [
        new(1, MapKind.Box, Basis.Simplified, [3, 3], [33, 19]),
        new(2, MapKind.Box, Basis.Truncated, [2, 4], [18, 19]),
        new(3, MapKind.Rational, Basis.Truncated, [3, 3], [19, 19]),
        new(4, MapKind.Patches, Basis.Standard, [2, 2], [18, 18]),
        new(5, MapKind.TurnedBoxes, Basis.Truncated, [2, 2], [11, 11], Regularity: 0),
        new(6, MapKind.Curved, Basis.Simplified, [6, 5], [9, 10]),
        new(7, MapKind.Box, Basis.Simplified, [2, 2, 2], [19, 10, 5]),
        new(8, MapKind.Box, Basis.Truncated, [3, 2, 2], [17, 4, 9]),
        new(9, MapKind.Curved, Basis.Standard, [2, 2, 2], [18, 9, 9]),
        new(10, MapKind.Rational, Basis.Truncated, [2, 2, 3], [18, 5, 4]),
        new(11, MapKind.Patches, Basis.Simplified, [1, 1, 1], [9, 9, 9]),
        new(12, MapKind.Affine, Basis.Simplified, [4, 4, 4], [2, 1, 9]),
        new(13, MapKind.Curved, Basis.Truncated, [5, 5, 5], [1, 1, 2]),
        new(14, MapKind.Box, Basis.Simplified, [8, 6, 7], [1, 1, 1]),
    ];

    public override string ToString() => $"{Map} {Basis} p{string.Concat(Degree)}";

    internal (Twin Twin, Problem Problem) Create()
    {
        var random = new Random(Seed);
        int d = Degree.Length;
        Domain domain = RandomDomain.Create(
            random, d, Map, mayTurn: Degree.Distinct().Count() == 1 && Cells.Distinct().Count() == 1);

        // Cells count along a whole patch here, however many knot spans its map has.
        int[] perSpan = Each(
            d, k => (int)Math.Ceiling(Cells[k] / domain.Patches.Max(patch => patch.Knots[k].Distinct().Count() - 1.0)));
        if (domain.Patches.Count > 1) perSpan = Each(d, _ => perSpan.Min());
        var twin = Twin.Create(
            domain, new SpaceOptions { Degree = new(Degree), Cells = new(perSpan), Regularity = Regularity, Basis = Basis });
        if (twin.Space.CellCount >= 100)
        {
            // Two overlapping boxes make a region that is not convex, and lies across the bounds of blocks.
            twin = twin.RefineBox(Each(d, _ => d == 2 ? (0.21, 0.77) : (0.35, 0.64)), patch: 1);
            twin = twin.RefineBox(Each(d, k => k == 0 ? (0.56, 1) : (0.46, d == 2 ? 0.67 : 0.55)), patch: 1);
        }

        twin = twin.RefineAtRandom(
            random, 3, twin.Space.CellCount + (Degree.Min() >= 4 && d == 3 ? 3 * (7 - Degree.Min()) : 300));
        TestContext.Out.WriteLine($"{domain.Patches.Count} patches, {twin.Space.Levels} levels, {twin.Space.CellCount} cells");
        return (twin, RandomProblem.Create(random, domain));
    }
}
