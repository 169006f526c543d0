using FastHBSpline.Geometry;
using FastHBSpline.Geometry.Formats;
using FastHBSpline.Text;

namespace FastHBSpline;

/// <summary>
/// The region in which a problem is posed: conforming patches, their interfaces and numbered boundaries. Immutable.
/// </summary>
public sealed class Domain
{
    /// <summary>
    /// How far apart joined sides may be, as a share of the thickness of the thinner patch, unless the caller says otherwise.
    /// </summary>
    public const double DefaultTolerance = 1e-5;

    internal const double MaxTolerance = 2;

    private PointLocator? locator;

    internal Domain(Patch[] patches, PatchInterface[] interfaces, IReadOnlyList<PatchSide>[] boundaries)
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
    /// The outer sides, each in exactly one boundary; boundary k is at index k − 1. Those of a single patch are its
    /// sides. A number that is not in use, such as that of a side joined to another, has an empty list.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<PatchSide>> Boundaries { get; }

    internal PointLocator Locator => LazyInitializer.EnsureInitialized(ref locator, () => new PointLocator(Patches));

    /// <summary>
    /// Reads a GeoPDEs text, G+Smo XML, MFEM NURBS or geomdl JSON file, recognised by its content. It may be gzipped.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="tolerance">See <see cref="DefaultTolerance"/>; at most 2.</param>
    /// <exception cref="InvalidInputException">The file cannot be read, or its patches do not form a domain.</exception>
    public static Domain Load(string path, double tolerance = DefaultTolerance)
    {
        ArgumentNullException.ThrowIfNull(path);
        CheckTolerance(tolerance);
        string text = TextFile.Read(path);
        try
        {
            return Parse(text, tolerance);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException(error.Cause, path, error.Line, error);
        }
    }

    /// <summary>As <see cref="Load"/>, from the text of a file.</summary>
    public static Domain Parse(string text, double tolerance = DefaultTolerance)
    {
        ArgumentNullException.ThrowIfNull(text);
        CheckTolerance(tolerance);
        return new DomainBuilder(GeometryFile.Read(TextFile.Normalize(text)), tolerance).Build(numberSides: true);
    }

    /// <summary>Builds a domain from patches. Sides that are joined within the tolerance are made to coincide.</summary>
    /// <param name="patches">The patches, which get the numbers 1, 2, … in this order.</param>
    /// <param name="interfaces">
    /// All pairs of sides to join, in any orientation; or null to find them from the coordinates.
    /// </param>
    /// <param name="boundaries">
    /// The sides of boundary 1, 2, …. Each outer side that is left out becomes one more boundary.
    /// </param>
    /// <param name="tolerance">See <see cref="DefaultTolerance"/>; at most 2.</param>
    /// <exception cref="InvalidInputException">
    /// A map is folded, sides do not match, or a side does not exist or is named twice.
    /// </exception>
    public static Domain FromPatches(IEnumerable<Patch> patches,
        IEnumerable<(PatchSide First, PatchSide Second)>? interfaces = null,
        IEnumerable<IEnumerable<PatchSide>>? boundaries = null, double tolerance = DefaultTolerance)
    {
        ArgumentNullException.ThrowIfNull(patches);
        CheckTolerance(tolerance);
        var draft = new DomainDraft { HasTopology = interfaces is not null };
        foreach (Patch patch in patches) draft.Add(patch ?? throw new ArgumentNullException(nameof(patches)));
        foreach (var (first, second) in interfaces ?? []) draft.Seams.Add(new Seam(first, second));
        foreach (IEnumerable<PatchSide> sides in boundaries ?? [])
            draft.Boundaries.Add([.. sides.Select(side => (side, (int?)null))]);
        return new DomainBuilder(draft, tolerance).Build(numberSides: false);
    }

    /// <summary>A rectangle or a cuboid, from its range in x, y and, in 3D, z.</summary>
    public static Domain Box(params (double Min, double Max)[] sides)
    {
        ArgumentNullException.ThrowIfNull(sides);
        Patch patch = Shapes.Box(sides);
        return new Domain([patch], [], DomainBuilder.SidesAsBoundaries(patch.Dimension, []));
    }

    /// <summary>
    /// The square [−1, 1]² without the quarter x &gt; 0, y &lt; 0, as three squares. Boundaries 1 and 2 are the re-entrant edges
    /// x = 0 and y = 0; 3 to 6 are y = −1, x = −1, y = 1 and x = 1.
    /// </summary>
    /// <param name="singlePatch">
    /// One patch with a C⁰ line along the diagonal instead. Side 1 is the two long edges, 2 the re-entrant ones,
    /// 3 is y = −1, 4 is x = 1.
    /// </param>
    public static Domain LShape(bool singlePatch = false) => singlePatch ? Shapes.LShapeOfOnePatch() : Shapes.LShapeOfSquares();

    /// <summary>
    /// A sector of an annulus about the origin, anticlockwise from the x axis, as one patch that is radial in u.
    /// Sides 1 and 2 are the inner and outer arc, 3 and 4 the first and last radius. At 360 degrees the ring is closed.
    /// </summary>
    public static Domain AnnulusSector(double innerRadius, double outerRadius, double degrees = 90) =>
        Shapes.AnnulusSector(innerRadius, outerRadius, degrees);

    /// <summary>
    /// A disc about the origin, as one patch. Sides 1 to 4 are its left, right, lower and upper quarter circles.
    /// </summary>
    public static Domain Disc(double radius = 1) => Shapes.Disc(radius);

    /// <summary>
    /// A quarter of a square plate with a round hole: [0, size]² without the disc about the origin, as two patches.
    /// Boundary 1 is the hole; 2 to 5 are x = size, y = size, y = 0 and x = 0.
    /// </summary>
    public static Domain PlateWithHole(double radius = 1, double size = 4) => Shapes.PlateWithHole(radius, size);

    /// <summary>
    /// The cube [−1, 1]³ without the octant x, y, z &gt; 0, as seven cubes.
    /// Boundaries 1 to 6 are the outer faces, numbered as on a box; 7 to 9 are the re-entrant faces x = 0, y = 0 and z = 0.
    /// </summary>
    public static Domain FicheraCorner() => Shapes.FicheraCorner();

    /// <summary>Sweeps a 2D domain along z. The boundaries keep their numbers; the next two are the bottom and the top.</summary>
    public Domain Extrude(double minZ, double maxZ) => Shapes.Extrude(this, minZ, maxZ);

    /// <summary>Measures the patches, interfaces and boundaries, so that one can tell which is which.</summary>
    public DomainSummary Inspect() => Inspection.Of(this);

    /// <summary>Finds the patch and parameter of a physical point; on an interface, those of the first patch.</summary>
    /// <returns>Null if the point is outside, by more than a millionth of the patch's thickness.</returns>
    public (int Patch, double[] Parameter)? Locate(params ReadOnlySpan<double> point)
    {
        if (point.Length != Dimension)
            throw new ArgumentException(Invariant($"A point has {Dimension} coordinates here, not {point.Length}."),
                nameof(point));
        return Locator.Find(Point3.From(point), []) is { } found
            ? (found.PatchIndex + 1, found.Parameter.ToArray(Dimension))
            : null;
    }

    /// <summary>Whether a side has no length or area, as at the pole of a polar map. No condition can be posed on it.</summary>
    internal bool IsCollapsed(PatchSide side) => new SideNet(Patches[side.PatchIndex], side).IsCollapsed;

    private static void CheckTolerance(double tolerance)
    {
        if (tolerance is not (>= 0 and <= MaxTolerance))
            throw new InvalidInputException(Invariant($"the tolerance must be from 0 to {MaxTolerance}, not {tolerance}."))
            { Key = "domain.tolerance" };
    }
}
