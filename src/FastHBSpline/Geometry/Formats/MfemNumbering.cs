namespace FastHBSpline.Geometry.Formats;

/// <summary>
/// Where each control point stands in the global list of an MFEM mesh. First come the corners, by label; then the inner
/// points of the edges, in file order, each from its lower label to its higher; then those of the faces (3D), in the order
/// and frame in which the patches first meet them; then those of the patches.
/// </summary>
internal sealed class MfemNumbering
{
    /// <summary>The faces of a patch in MFEM's order: the corner at the origin, and those at the end of its two axes.</summary>
    private static readonly (int Origin, int First, int Second)[] Faces =
        [(2, 3, 0), (0, 1, 4), (1, 3, 5), (3, 2, 7), (2, 0, 6), (4, 5, 6)];

    private readonly MfemTopology topology;
    private readonly int[][] counts;
    private readonly long[] edgeStarts, patchStarts;
    private readonly Dictionary<(int, int, int, int), (long Start, int Origin, int First)> faces = [];

    public MfemNumbering(MfemTopology topology, int[][] counts, List<(int Degree, double[] Knots)> vectors)
    {
        (this.topology, this.counts) = (topology, counts);
        Count = topology.Vertices;
        edgeStarts = new long[topology.Edges.Count];
        for (int edge = 0; edge < edgeStarts.Length; edge++)
        {
            var (degree, knots) = vectors[topology.Edges[edge].Knots];
            edgeStarts[edge] = Take(knots.Length - degree - 3);
        }
        for (int patch = 0; patch < counts.Length && topology.Dimension == 3; patch++)
            foreach (var (origin, first, second) in Faces)
            {
                int[] labels = topology.Patches[patch].Corners;
                int a = int.Log2(origin ^ first), b = int.Log2(origin ^ second), normal = 3 - a - b;
                var key = MfemTopology.SideKey(labels, normal, (origin >> normal & 1) == 1);
                if (!faces.ContainsKey(key))
                    faces[key] = (Take((counts[patch][a] - 2L) * (counts[patch][b] - 2)), labels[origin], labels[first]);
            }
        patchStarts = [.. counts.Select(own => Take(own.Aggregate(1L, (product, n) => product * (n - 2))))];
    }

    /// <summary>The length of the global list.</summary>
    public long Count { get; private set; }

    /// <summary>The global number of each control point of a patch; u runs fastest.</summary>
    public long[] PointsOf(int patch)
    {
        int[] n = [counts[patch][0], counts[patch][1], topology.Dimension == 3 ? counts[patch][2] : 1];
        long[] numbers = new long[n[0] * n[1] * n[2]];
        for (int point = 0; point < numbers.Length; point++)
            numbers[point] = Number(patch, n, [point % n[0], point / n[0] % n[1], point / n[0] / n[1]]);
        return numbers;
    }

    private long Number(int patch, int[] n, ReadOnlySpan<int> index)
    {
        // The point is inside the corner, edge, face or patch that starts at `corner` and extends in the `free` directions.
        int[] labels = topology.Patches[patch].Corners;
        Span<int> free = stackalloc int[3];
        int corner = 0, rank = 0;
        for (int k = 0; k < topology.Dimension; k++)
            if (index[k] == n[k] - 1) corner |= 1 << k;
            else if (index[k] > 0) free[rank++] = k;

        if (rank == 0) return labels[corner];
        if (rank == topology.Dimension)
            return patchStarts[patch] + index[0] - 1 + (n[0] - 2) * (index[1] - 1 + (n[1] - 2) * Math.Max(index[2] - 1, 0));
        int a = free[0], b = free[1];
        if (rank == 1)
        {
            int from = labels[corner], to = labels[corner | 1 << a];
            return edgeStarts[topology.EdgeNumber(from, to)] + Inner(index[a], n[a], from > to);
        }

        var face = faces[MfemTopology.SideKey(labels, 3 - a - b, corner != 0)];
        int origin = Array.IndexOf(labels, face.Origin), axis = origin ^ Array.IndexOf(labels, face.First);
        if (axis == 1 << b) (a, b) = (b, a);
        long number = face.Start + Inner(index[a], n[a], (origin >> a & 1) == 1)
            + (n[a] - 2) * Inner(index[b], n[b], (origin >> b & 1) == 1);
        return axis == 1 << a && number < Count
            ? number
            : throw new InvalidInputException(
                "two patches go round a shared face in different orders.", line: topology.Patches[patch].Line);
    }

    private static int Inner(int index, int count, bool backwards) => backwards ? count - 2 - index : index - 1;

    private long Take(long points) => (Count += points) - points;
}
