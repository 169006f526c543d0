namespace FastHBSpline.Tests.Properties;

/// <summary>The kinds of map, each of which may take its own path through the kernels.</summary>
public enum MapKind
{
    /// <summary>One box, from <see cref="Domain.Box"/>.</summary>
    Box,

    /// <summary>Boxes along the axes, with turned and mirrored parameters and uneven knots.</summary>
    TurnedBoxes,

    /// <summary>One sheared patch.</summary>
    Affine,

    /// <summary>One curved polynomial patch, perhaps with kinks.</summary>
    Curved,

    /// <summary>One curved patch with weights.</summary>
    Rational,

    /// <summary>Several curved patches with weights, turned and mirrored.</summary>
    Patches,
}

/// <summary>
/// Domains cut from a lattice of 2^d blocks. A control point depends only on its place in the lattice,
/// so neighbours conform however their parameters are turned.
/// </summary>
internal static class RandomDomain
{
    /// <param name="random">The source of all choices.</param>
    /// <param name="d">The dimension.</param>
    /// <param name="kind">The kind of map.</param>
    /// <param name="mayTurn">Whether directions may be swapped, which needs the same options in all of them.</param>
    public static Domain Create(Random random, int d, MapKind kind, bool mayTurn)
    {
        if (kind == MapKind.Box) return Domain.Box(Each(d, _ => (random.Between(-0.5, 0), random.Between(0.5, 1.5))));

        bool curved = kind >= MapKind.Curved, rational = kind >= MapKind.Rational, sheared = kind != MapKind.TurnedBoxes;
        int[] degrees = Each(d, _ => curved ? random.Next(1, 4) : 1);
        double[][][] knots = Each(d, k => Each(2, _ => Knots(random, degrees[k])));
        double[][] shear = Each(
            d, i => Each(d, j => i == j ? random.Between(0.7, 1.3) : sheared ? random.Between(-0.15, 0.15) : 0));
        double[][] waves = Each(d + 1, _ => Each(d + 1, _ => random.Between(-2, 2)));
        double Wave(int n, double[] at) => Math.Sin(waves[n][d] + at.Zip(waves[n], (x, frequency) => x * frequency).Sum());

        // Block b lies at the lattice point given by b's bits. Each prefix of this order is connected through faces.
        int[] order = d == 2 ? [0, 1, 3, 2] : [0, 1, 3, 2, 6, 4, 5];
        int count = kind is MapKind.TurnedBoxes or MapKind.Patches ? random.Next(2, order.Length + 1) : 1;
        return Domain.FromPatches([.. order.Take(count).Select(block =>
        {
            int[] axes = Each(d, k => k);
            if (mayTurn) random.Shuffle(axes);
            bool[] mirrored = Each(d, _ => random.Next(2) == 0);
            double[][] own = Each(d, k => knots[axes[k]][block >> axes[k] & 1]);
            own = Each(d, k => mirrored[k] ? [.. own[k].Reverse().Select(knot => 1 - knot)] : own[k]);

            double[][] places = [new double[d]];
            for (int k = 0; k < d; k++)
                places = [.. from greville in Greville(own[k], degrees[axes[k]])
                             let x = (block >> axes[k] & 1) + (mirrored[k] ? 1 - greville : greville)
                             from place in places
                             select Each(d, axis => axis == axes[k] ? x : place[axis])];
            var points = places.SelectMany(
                at => Each(d, i => at.Zip(shear[i], (x, s) => x * s).Sum() + (curved ? 0.06 * Wave(i, at) : 0)));
            return new Patch(Each(d, k => degrees[axes[k]]), own, [.. points],
                rational ? [.. places.Select(at => 1 + 0.2 * Wave(d, at))] : null);
        })]);
    }

    public static double Between(this Random random, double min, double max) => min + (max - min) * random.NextDouble();

    public static T Pick<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];

    public static T[] Each<T>(int count, Func<int, T> item) => [.. Enumerable.Range(0, count).Select(item)];

    private static double[] Knots(Random random, int degree) =>
    [
        .. Enumerable.Repeat(0.0, degree + 1),
        .. Enumerable.Repeat(random.Between(0.3, 0.7), random.Next(3) == 0 ? random.Next(1, degree + 1) : 0),
        .. Enumerable.Repeat(1.0, degree + 1),
    ];

    private static double[] Greville(double[] knots, int degree) =>
        Each(knots.Length - degree - 1, i => knots.Skip(i + 1).Take(degree).Average());
}
