using FastHBSpline.Text;

namespace FastHBSpline.Geometry.Formats;

/// <summary>
/// The first sections of an MFEM mesh: patches, boundary sides and edges, all given by the labels of their corners.
/// </summary>
internal sealed class MfemTopology
{
    private readonly List<(int Attribute, int[] Corners, int Line)> boundary = [];
    private readonly Dictionary<(int, int), int> edgeNumbers = [];

    public MfemTopology(Tokens file)
    {
        file.Expect("dimension");
        Dimension = file.Integer("the dimension", 2, 3);
        file.Expect("elements");
        for (int k = file.Integer("the count of patches", 1, DomainDraft.MaxPatches); k > 0; k--)
        {
            file.Integer("the attribute of a patch");
            Patches.Add((ReadCorners(file, Dimension), file.Line));
        }
        file.Expect("boundary");
        for (int k = file.Integer("the count of boundary sides"); k > 0; k--)
        {
            int attribute = file.Integer("the attribute of a side", 1, DomainDraft.MaxBoundaries);
            boundary.Add((attribute, ReadCorners(file, Dimension - 1), file.Line));
        }
        file.Expect("edges");
        for (int k = file.Integer("the count of edges"); k > 0; k--)
        {
            var edge = (Knots: file.Integer("a knot vector"), From: file.Integer("a corner"), To: file.Integer("a corner"));
            if (!edgeNumbers.TryAdd(Ordered(edge.From, edge.To), Edges.Count)) throw file.Error("this edge is listed twice.");
            Edges.Add((edge.Knots, edge.From, file.Line));
        }
        file.Expect("vertices");
        Vertices = file.Integer("the count of vertices", 1 + Patches.Max(patch => patch.Corners.Max()));
    }

    public int Dimension { get; }

    public int Vertices { get; }

    /// <summary>
    /// The labels of each patch, in tensor order: bit k of the index says at which end of direction k a corner is.
    /// </summary>
    public List<(int[] Corners, int Line)> Patches { get; } = [];

    /// <summary>For each edge its knot vector, and the corner at which that starts.</summary>
    public List<(int Knots, int From, int Line)> Edges { get; } = [];

    public int EdgeNumber(int a, int b) => edgeNumbers[Ordered(a, b)];

    /// <summary>What the sides of two patches have in common if they are one: their labels, sorted.</summary>
    public static (int, int, int, int) SideKey(int[] corners, int direction, bool upper) =>
        Key(corners.Where((_, corner) => (corner >> direction & 1) == (upper ? 1 : 0)));

    /// <summary>The knots of a patch in the global form. All its edges in one direction must agree on them.</summary>
    public (int[] Degrees, double[][] Knots) KnotsOf(int[] corners, List<(int Degree, double[] Knots)> vectors, int line)
    {
        if (Edges.Find(edge => edge.Knots >= vectors.Count) is { Line: > 0 } stray)
            throw new InvalidInputException(Invariant($"there is no knot vector {stray.Knots}."), line: stray.Line);
        int[] degrees = new int[Dimension];
        double[][] knots = new double[Dimension][];
        for (int k = 0; k < Dimension; k++)
            for (int corner = 0; corner < corners.Length; corner++)
            {
                if ((corner >> k & 1) == 1) continue;
                int from = corners[corner], to = corners[corner | 1 << k];
                if (!edgeNumbers.TryGetValue(Ordered(from, to), out int number))
                    throw new InvalidInputException(
                        Invariant($"the edge {from} {to} of this patch is not under 'edges'."), line: line);
                var (degree, t) = vectors[Edges[number].Knots];
                double[] own = Edges[number].From == from ? t : [.. t.Select((_, i) => t[0] + t[^1] - t[^(i + 1)])];
                if (corner == 0) (degrees[k], knots[k]) = (degree, own);
                else if (degree != degrees[k] || own.Length != knots[k].Length
                    || own.Zip(knots[k]).Any(pair =>
                        Math.Abs(pair.First - pair.Second) > SideMatch.KnotTolerance * (t[^1] - t[0])))
                    throw new InvalidInputException(
                        Invariant($"the knots of edge {from} {to} differ from those of a parallel edge of the same patch."),
                        line: Edges[number].Line);
            }
        return (degrees, knots);
    }

    /// <summary>Joins the sides that share their labels, and numbers the boundaries by their attributes.</summary>
    public void Describe(DomainDraft draft)
    {
        var owners = new Dictionary<(int, int, int, int), PatchSide>();
        var inner = new HashSet<PatchSide>();
        for (int patch = 0; patch < Patches.Count; patch++)
            for (int number = 1; number <= 2 * Dimension; number++)
            {
                var side = new PatchSide(patch + 1, number);
                var key = SideKey(Patches[patch].Corners, side.Direction, side.IsUpper);
                if (owners.TryAdd(key, side)) continue;
                draft.Seams.Add(new Seam(owners[key], side, Line: Patches[patch].Line));
                inner.Add(owners[key]);
            }
        foreach (var (attribute, corners, line) in boundary)
        {
            if (!owners.TryGetValue(Key(corners), out PatchSide side))
                throw new InvalidInputException("no patch has a side with these corners.", line: line);
            while (draft.Boundaries.Count < attribute) draft.Boundaries.Add([]);
            // MFEM may label an interface too; no condition can be posed there.
            if (!inner.Contains(side)) draft.Boundaries[attribute - 1].Add((side, line));
        }
        draft.HasTopology = true;
    }

    private static int[] ReadCorners(Tokens file, int dimension)
    {
        int type = 2 * dimension - 1;
        file.Integer("the type of the element (1 segment, 3 square, 5 cube)", type, type);
        int[] corners = new int[1 << dimension];
        // The file goes around each square, so its third and fourth corners change places.
        for (int k = 0; k < corners.Length; k++) corners[k ^ (k >> 1 & 1)] = file.Integer("a corner", 0, int.MaxValue - 1);
        return corners.Distinct().Count() == corners.Length ? corners : throw file.Error("this element names a corner twice.");
    }

    private static (int, int) Ordered(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    private static (int, int, int, int) Key(IEnumerable<int> labels)
    {
        int[] sorted = [.. labels.Order(), -1, -1];
        return (sorted[0], sorted[1], sorted[2], sorted[3]);
    }
}
