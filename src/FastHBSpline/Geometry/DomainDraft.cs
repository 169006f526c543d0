namespace FastHBSpline.Geometry;

/// <summary>Two sides that are said to be joined, with their orientation if that is stated too.</summary>
internal sealed record Seam(PatchSide First, PatchSide Second, Orientation? Orientation = null, int? Line = null);

/// <summary>How the tangential directions of one side lie on another. Both reversals refer to the first side.</summary>
internal readonly record struct Orientation(bool Swapped, bool ReverseFirst, bool ReverseSecond);

/// <summary>What a file or a caller says about a domain, not yet checked, with the lines on which it was said.</summary>
internal sealed class DomainDraft
{
    public const int MaxPatches = 10_000;
    public const int MaxBoundaries = 6 * MaxPatches;

    private double? height;

    public List<Patch> Patches { get; } = [];

    public List<int?> PatchLines { get; } = [];

    public List<Seam> Seams { get; } = [];

    /// <summary>
    /// Whether <see cref="Seams"/> is the whole topology. If not, the interfaces are found from the coordinates.
    /// </summary>
    public bool HasTopology { get; set; }

    public List<List<(PatchSide Side, int? Line)>> Boundaries { get; } = [];

    public void Add(Patch patch, int? line = null)
    {
        if (Patches.Count == MaxPatches)
            throw new InvalidInputException(Invariant($"a domain may have at most {MaxPatches} patches."), line: line);
        if (Patches.Count > 0 && patch.Dimension != Patches[0].Dimension)
            throw new InvalidInputException(
                Invariant($"patch {Patches.Count + 1} is {patch.Dimension}D, but patch 1 is {Patches[0].Dimension}D."),
                line: line);
        Patches.Add(patch);
        PatchLines.Add(line);
    }

    /// <summary>Adds a patch whose Cartesian points have <paramref name="coordinates"/> numbers each.</summary>
    public void Add(int[] degrees, double[][] knots, int coordinates, double[] points, double[]? weights, int line)
    {
        Patch patch;
        try
        {
            if (coordinates == 3 && degrees.Length == 2) points = Flatten(points);
            else if (coordinates != degrees.Length)
                throw new InvalidInputException(
                    Invariant($"it has {degrees.Length} parameters but {coordinates} coordinates; they must be equally many."));
            patch = new Patch(degrees, knots, points, weights);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException(Invariant($"patch {Patches.Count + 1}: {error.Cause}"), line: line, inner: error);
        }
        Add(patch, line);
    }

    /// <summary>Drops z, which must be one constant for all patches.</summary>
    private double[] Flatten(double[] points)
    {
        double[] flat = new double[points.Length / 3 * 2];
        double rise = 0, size = 0;
        for (int i = 0; i < points.Length / 3; i++)
        {
            (flat[2 * i], flat[2 * i + 1]) = (points[3 * i], points[3 * i + 1]);
            height ??= points[2];
            rise = Math.Max(rise, Math.Abs(points[3 * i + 2] - height.Value));
            size = Math.Max(size, Math.Abs(points[3 * i] - points[0]) + Math.Abs(points[3 * i + 1] - points[1]));
        }
        if (rise > 1e-8 * size + 1e-15 * Math.Abs(height ?? 0))
            throw new InvalidInputException(
                Invariant($"this is a surface in space: its control points leave the plane z = {height:g6} ") +
                Invariant($"by up to {rise:g3}. A domain must be a volume, or lie in a plane of constant z."));
        return flat;
    }
}
