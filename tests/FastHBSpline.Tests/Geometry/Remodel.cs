namespace FastHBSpline.Tests.Geometry;

/// <summary>Other descriptions of the same shape, and slightly different shapes.</summary>
internal static class Remodel
{
    private static readonly int[][] Permutations = [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]];

    /// <summary>The count of symmetries of the square or the cube, mirror images included.</summary>
    public static int Symmetries(int dimension) => dimension == 2 ? 8 : 48;

    /// <summary>The same shape with its parameters permuted and reversed by one of the symmetries.</summary>
    public static Patch Turned(this Patch patch, int symmetry)
    {
        int d = patch.Dimension;
        int[] source = Permutations[symmetry >> d][..d];
        int[] strides = [1, patch.Counts[0], patch.Counts[0] * patch.Counts[1]];
        int[] order = [.. Enumerable.Range(0, patch.Points.Length / d).Select(OldIndex)];
        return new Patch(
            [.. source.Select(k => patch.Degrees[k])],
            [.. source.Select((k, own) => Reversed(own) ? [.. patch.Knots[k].Select(t => 1 - t).Reverse()] : patch.Knots[k])],
            [.. order.SelectMany(i => patch.Points[(i * d)..((i + 1) * d)])],
            patch.Weights is null ? null : [.. order.Select(i => patch.Weights[i])]);

        bool Reversed(int direction) => (symmetry >> direction & 1) == 1;

        int OldIndex(int index)
        {
            int old = 0;
            for (int k = 0; k < d; index /= patch.Counts[source[k++]])
            {
                int n = patch.Counts[source[k]];
                old += strides[source[k]] * (Reversed(k) ? n - 1 - index % n : index % n);
            }
            return old;
        }
    }

    /// <summary>
    /// The same domain with its patches in a random order and each turned at random. Boundaries keep their numbers.
    /// </summary>
    public static Domain Shuffled(this Domain domain, Random random, bool findInterfaces = false)
    {
        int[] order = [.. Enumerable.Range(0, domain.Patches.Count)];
        random.Shuffle(order);
        int[] turns = [.. order.Select(_ => random.Next(Symmetries(domain.Dimension)))];
        return Domain.FromPatches(
            order.Select(old => domain.Patches[old].Turned(turns[old])),
            findInterfaces ? null : domain.Interfaces.Select(joint => (Renamed(joint.First), Renamed(joint.Second))),
            domain.Boundaries.Select(sides => sides.Select(Renamed)));

        PatchSide Renamed(PatchSide side)
        {
            int turn = turns[side.PatchIndex], direction = Array.IndexOf(Permutations[turn >> domain.Dimension], side.Direction);
            return PatchSide.Of(Array.IndexOf(order, side.PatchIndex), direction, side.IsUpper ^ (turn >> direction & 1) == 1);
        }
    }

    /// <summary>The patch scaled about the origin and then moved.</summary>
    public static Patch Moved(this Patch patch, double scale, params double[] shift) =>
        new(patch.Degrees, patch.Knots, [.. patch.Points.Select((x, i) => scale * x + shift[i % patch.Dimension])],
            patch.Weights);

    public static Patch Box(params (double, double)[] sides) => Domain.Box(sides).Patches[0];

    /// <summary>
    /// A curved rational block over [x, x + 1], with no symmetry in its knots, which joins the next such block.
    /// </summary>
    public static Patch Block(int dimension, int x)
    {
        double[][] knots = [[0, 0, 1, 1], [0, 0, 0, 0.3, 1, 1, 1], [0, 0, 0.6, 1, 1]];
        double[] ys = [0, 0.15, 0.65, 1], zs = dimension == 3 ? [0, 0.6, 1] : [0];
        var net = (from z in zs from y in ys from i in new[] { x, x + 1 } select (x: i, y, z)).ToList();
        return new Patch([.. new[] { 1, 2, 1 }[..dimension]], knots[..dimension],
            [.. net.SelectMany(p =>
                new[] { p.x + 0.3 * p.y * p.y + 0.1 * p.z, p.y + 0.05 * p.x * p.x, p.z + 0.1 * p.y }[..dimension])],
            [.. net.Select(p => 1 + 0.4 * p.y * (1 - p.y) + 0.1 * p.z)]);
    }
}
