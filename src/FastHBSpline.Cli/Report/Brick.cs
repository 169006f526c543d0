namespace FastHBSpline.Cli.Report;

/// <summary>A node of the quadtree or octree that covers a patch's unit cube with small grids of samples.</summary>
internal sealed class Brick
{
    // The centres of the mesh's cells that lie inside, until they are handed to the children.
    private List<Place> centres;

    private Brick(PatchChart chart, Place corner, double size, List<Place> centres) =>
        (Chart, Low, Size, this.centres) = (chart, corner, size, centres);

    public PatchChart Chart { get; }

    public Place Low { get; }

    public double Size { get; }

    /// <summary>Child c is the upper half in direction d if bit d of c is set. A leaf has none.</summary>
    public Brick[] Children { get; private set; } = [];

    public double[] Samples { get; set; } = [];

    public IEnumerable<Brick> Leaves => Children.Length == 0 ? [this] : Children.SelectMany(child => child.Leaves);

    /// <summary>
    /// One tree for each patch. The brick with the most cells is split first, so the samples crowd where the mesh does,
    /// until each brick holds one cell or there are <paramref name="maxLeaves"/>.
    /// </summary>
    public static Brick[] Cover(Space space, PatchChart[] charts, int maxLeaves)
    {
        Brick[] roots = [.. charts.Select(chart => new Brick(chart, default, 1, []))];
        foreach (Cell cell in space.Cells)
        {
            PatchChart chart = charts[cell.Patch - 1];
            roots[chart.Index].centres.Add(chart.Centre(cell));
        }

        // Even a coarse mesh gets four bricks a direction, since a few large cells of high degree are far from multilinear.
        double Need(Brick brick) => Math.Max(brick.centres.Count, Math.Pow(4 * brick.Size, space.Dimension));
        var queue = new PriorityQueue<Brick, double>(roots.Select(root => (root, -Need(root))));
        int children = 1 << space.Dimension;
        while (queue.Count + children - 1 <= maxLeaves && Need(queue.Peek()) > 1)
        {
            foreach (Brick child in queue.Dequeue().Split(children)) queue.Enqueue(child, -Need(child));
        }

        return roots;
    }

    private Brick[] Split(int count)
    {
        double half = Size / 2;
        Children = new Brick[count];
        for (int c = 0; c < count; c++)
            Children[c] = new Brick(Chart,
                new Place(Low.X + half * (c & 1), Low.Y + half * (c >> 1 & 1), Low.Z + half * (c >> 2)), half, []);
        foreach (Place centre in centres)
        {
            int c = (centre.X >= Low.X + half ? 1 : 0) | (centre.Y >= Low.Y + half ? 2 : 0) | (centre.Z >= Low.Z + half ? 4 : 0);
            Children[c & (count - 1)].centres.Add(centre);
        }

        centres = [];
        return Children;
    }
}
