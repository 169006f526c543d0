namespace FastHBSpline;

/// <summary>The region in which a problem is posed: conforming patches, their interfaces and numbered boundaries. Immutable.</summary>
public sealed class Domain
{
    private Domain(Patch[] patches, PatchInterface[] interfaces, IReadOnlyList<PatchSide>[] boundaries)
    {
        Patches = Array.AsReadOnly(patches);
        Interfaces = Array.AsReadOnly(interfaces);
        Boundaries = Array.AsReadOnly(boundaries);
    }

    /// <summary>2 or 3.</summary>
    public int Dimension => Patches[0].Dimension;

    /// <summary>The patches; patch k is at index k − 1.</summary>
    public IReadOnlyList<Patch> Patches { get; }

    /// <summary>The pairs of sides that are joined.</summary>
    public IReadOnlyList<PatchInterface> Interfaces { get; }

    /// <summary>
    /// The outer sides, each in exactly one boundary; boundary k is at index k − 1. The boundaries of a single patch are its sides.
    /// A number that is not in use, such as that of a side joined to another, has an empty list.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<PatchSide>> Boundaries { get; }

    /// <summary>A rectangle or a cuboid, from its range in x, y and, in 3D, z.</summary>
    public static Domain Box(params (double Min, double Max)[] sides)
    {
        ArgumentNullException.ThrowIfNull(sides);
        int d = sides.Length;
        if (d is not (2 or 3))
            throw new InvalidInputException(Invariant($"a box needs 2 or 3 ranges, not {d}.")) { Key = "domain.box" };
        int[] degrees = new int[d];
        double[][] knots = new double[d][];
        double[] points = new double[d << d];
        for (int k = 0; k < d; k++)
        {
            var (min, max) = sides[k];
            if (!(min < max) || !double.IsFinite(max - min))
                throw new InvalidInputException(Invariant($"the box needs finite min < max in {"xyz"[k]}, not [{min}, {max}]."))
                { Key = "domain.box" };
            (degrees[k], knots[k]) = (1, [0, 0, 1, 1]);
            for (int corner = 0; corner < 1 << d; corner++) points[corner * d + k] = (corner >> k & 1) == 0 ? min : max;
        }
        var boundaries = new IReadOnlyList<PatchSide>[2 * d];
        for (int side = 1; side <= 2 * d; side++) boundaries[side - 1] = [new PatchSide(1, side)];
        return new Domain([new Patch(degrees, knots, points)], [], boundaries);
    }

    /// <summary>Whether a side has no length or area, as at the pole of a polar map. No condition can be posed on it.</summary>
    internal bool IsCollapsed(PatchSide side) => new Geometry.SideNet(Patches[side.PatchIndex], side).IsCollapsed;
}
