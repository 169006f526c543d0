namespace FastHBSpline.Geometry;

/// <summary>
/// Where a physical point lies: the patch, from 0, and the parameter.
/// </summary>
internal readonly record struct Location(int PatchIndex, Point3 Parameter);

/// <summary>
/// The inverse map of a set of patches. It is safe on several threads, and its answer depends on the point alone.
/// </summary>
internal sealed class PointLocator
{
    /// <summary>A point this little outside, relative to its patch, counts as the boundary point next to it.</summary>
    private const double Tolerance = 1e-6;

    private readonly IReadOnlyList<Patch> patches;
    private readonly List<(int Patch, KnotCell Cell)> cells = [];
    private readonly BoundsTree tree;

    public PointLocator(IReadOnlyList<Patch> patches)
    {
        this.patches = patches;
        var hulls = new List<Bounds>();
        for (int patch = 0; patch < patches.Count; patch++)
            foreach (KnotCell cell in patches[patch].KnotCells())
            {
                cells.Add((patch, cell));
                hulls.Add(patches[patch].Hull(cell).Widened(patches[patch].Scale.Distance(Tolerance)));
            }
        tree = new BoundsTree([.. hulls]);
    }

    /// <summary>Finds a point, in the first patch and cell that hold it; null if it is outside.</summary>
    /// <param name="point">The physical point.</param>
    /// <param name="candidates">Scratch, so that a caller with many points allocates nothing for each.</param>
    /// <param name="skippedPatch">A patch to leave out, from 0.</param>
    public Location? Find(Point3 point, List<int> candidates, int skippedPatch = -1)
    {
        tree.Find(new Bounds(point, point), candidates);
        int dimension = patches[0].Dimension;
        (Location? best, double least) = (null, double.MaxValue);
        // The centre of a cell is nearly always a good start. Only if it fails in every cell are the other starts tried.
        for (int start = -1; start < 1 << dimension; start++)
            foreach (int candidate in candidates)
            {
                var (patch, cell) = cells[candidate];
                if (patch == skippedPatch) continue;
                Point3 shares = start < 0
                    ? new Point3(0.5, 0.5, 0.5)
                    : new Point3(Share(start, 0), Share(start, 1), Share(start, 2));
                var (parameter, distance) = Approach(patches[patch], cell, shares, point);
                PatchScale scale = patches[patch].Scale;
                if (distance <= 1e-14 * scale.Diameter + scale.Rounding) return new Location(patch, parameter);
                if (distance < least && distance <= scale.Distance(Tolerance))
                    (best, least) = (new Location(patch, parameter), distance);
            }
        return best;

        static double Share(int start, int direction) => (start >> direction & 1) == 0 ? 0.15 : 0.85;
    }

    /// <summary>
    /// Minimises the distance to the target over one cell: Gauss-Newton steps, kept inside and halved until they help.
    /// </summary>
    private static (Point3 Parameter, double Distance) Approach(Patch patch, KnotCell cell, Point3 shares, Point3 target)
    {
        Bounds box = patch.Parameters(cell);
        Point3 parameter = box.At(shares);
        MapValue map = patch.Map(parameter, cell);
        double distance = (target - map.Point).Length;
        for (int iteration = 0; iteration < 100 && distance > 0; iteration++)
        {
            Point3 step = Step(map, target - map.Point, parameter, box);
            double before = distance;
            for (int halving = 0; halving < 12 && distance == before && step.MaxNorm > 2e-16 * parameter.MaxNorm; halving++)
            {
                Point3 trial = box.Clamp(parameter + step);
                MapValue there = patch.Map(trial, cell);
                double left = (target - there.Point).Length;
                if (left < distance) (parameter, map, distance) = (trial, there, left);
                step = 0.5 * step;
            }
            if (!(distance < (1 - 1e-6) * before)) break;
        }
        return (parameter, distance);
    }

    /// <summary>
    /// The Newton step. If that leaves the cell, the least-squares step in the directions that are free to move.
    /// </summary>
    private static Point3 Step(in MapValue map, Point3 residual, Point3 parameter, Bounds box)
    {
        Point3 step = Solve(map.Du, map.Dv, map.Dw, residual);
        if (double.IsFinite(step.Length) && !Blocked(0, step.X) && !Blocked(1, step.Y) && !Blocked(2, step.Z)) return step;

        // (JᵀJ + λ diag) δ = Jᵀ r, where a held direction has a zero column. The damping copes with a singular Jacobian.
        Span<Point3> columns = [map.Du, map.Dv, map.Dw], normal = stackalloc Point3[3];
        for (int k = 0; k < 3; k++)
            if (Blocked(k, columns[k].Dot(residual))) columns[k] = default;
        for (int pass = 0; pass < 2; pass++)
        {
            for (int k = 0; k < 3; k++)
            {
                Point3 row = new(columns[k].Dot(columns[0]), columns[k].Dot(columns[1]), columns[k].Dot(columns[2]));
                normal[k] = row.With(k, row[k] > 0 ? row[k] * (1 + 1e-10) : 1);
            }
            var pull = new Point3(columns[0].Dot(residual), columns[1].Dot(residual), columns[2].Dot(residual));
            step = Solve(normal[0], normal[1], normal[2], pull);
            for (int k = 0; k < 3; k++)
                if (Blocked(k, step[k])) columns[k] = default;
        }
        return double.IsFinite(step.Length) ? step : default;

        bool Blocked(int k, double move) => move < 0 && parameter[k] <= box.Min[k] || move > 0 && parameter[k] >= box.Max[k];
    }

    /// <summary>Cramer's rule for the matrix with the columns a, b, c.</summary>
    private static Point3 Solve(Point3 a, Point3 b, Point3 c, Point3 right) =>
        1 / a.Dot(b.Cross(c)) * new Point3(right.Dot(b.Cross(c)), right.Dot(c.Cross(a)), right.Dot(a.Cross(b)));
}
