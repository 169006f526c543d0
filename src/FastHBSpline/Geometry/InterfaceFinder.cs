namespace FastHBSpline.Geometry;

/// <summary>Finds the interfaces of a draft that states none, and refuses patches that touch in any other way.</summary>
internal sealed class InterfaceFinder(DomainDraft draft, double tolerance)
{
    private const int MaxNeighbours = 8;
    private const string WayOut = "If that is meant, state the interfaces, or list the sides as boundaries.";

    private List<SideNet> unmatched = [];

    /// <summary>
    /// Pairs up the sides that are in no boundary. Those that nearly meet are paired too, and fail the check later.
    /// </summary>
    public List<Seam> Find(HashSet<PatchSide> named)
    {
        for (int patch = 0; patch < draft.Patches.Count; patch++)
            for (int number = 1; number <= 2 * draft.Patches[0].Dimension; number++)
                if (new SideNet(draft.Patches[patch], new PatchSide(patch + 1, number)) is { IsCollapsed: false } side
                    && !named.Contains(side.Side))
                    unmatched.Add(side);

        var seams = new List<Seam>();
        Pair(Coinciding(), seams);
        Pair(NearlyMeeting(), seams);
        seams.Sort((x, y) => (x.First.Patch, x.First.Side).CompareTo((y.First.Patch, y.First.Side)));
        return seams;
    }

    /// <summary>Refuses an unmatched side that runs along or through another patch: a T-junction or an overlap.</summary>
    public void RefusePartialContact()
    {
        if (draft.Patches.Count == 1) return;
        var locator = new PointLocator(draft.Patches);
        var scratch = new List<int>();
        int dimension = draft.Patches[0].Dimension;
        double[] along = [0.1, 0.3, 0.5, 0.7, 0.9];
        foreach (SideNet side in unmatched)
            foreach (double t in dimension == 3 ? along : [0])
                foreach (double s in along)
                {
                    Point3 parameter = side.Parameter(s, t), point = side.Patch.Map(parameter).Point;
                    Point3 beyond = point + 0.004 * side.Patch.Scale.Thickness * side.Normal(parameter);
                    int own = side.Side.PatchIndex;
                    if ((locator.Find(point, scratch, own) ?? locator.Find(beyond, scratch, own)) is { } hit)
                        throw new InvalidInputException(DescribeContact(side, point, hit), line: draft.PatchLines[own]);
                }
    }

    /// <summary>Refuses patches that fall into separate groups: without a stated topology that is a gap, not a design.</summary>
    public void RefuseSeparatePieces(List<Seam> seams)
    {
        var groups = new DisjointSets();
        foreach (Seam seam in seams) groups.Join(seam.First.PatchIndex, seam.Second.PatchIndex);
        if (unmatched.Find(side => groups.Root(side.Side.PatchIndex) != 0) is not { } stray) return;

        // The nearest pair is found by turns, which is linear in the count of sides.
        List<SideNet> main = unmatched.FindAll(side => groups.Root(side.Side.PatchIndex) == 0);
        List<SideNet> loose = unmatched.FindAll(side => groups.Root(side.Side.PatchIndex) == groups.Root(stray.Side.PatchIndex));
        string nearest = "";
        if (main.Count > 0)
        {
            stray = Nearest(loose, Nearest(main, stray));
            SideNet other = Nearest(main, stray);
            double gap = SideMatch.Best(other, stray).RoughGap;
            nearest = Invariant($": between {other.Side} and {stray.Side} there is a gap of {gap:g3}");
        }
        throw new InvalidInputException(
            Invariant($"no chain of interfaces joins patch {stray.Side.Patch} to patch 1{nearest}. {WayOut}"),
            line: draft.PatchLines[stray.Side.PatchIndex]);

        static SideNet Nearest(List<SideNet> sides, SideNet to) => sides.MinBy(side => SideMatch.Best(side, to).RoughGap)!;
    }

    /// <summary>Joins the candidates, the closest first, as far as their sides are still free.</summary>
    private void Pair(List<(double Gap, int A, int B)> candidates, List<Seam> seams)
    {
        bool[] joined = new bool[unmatched.Count];
        candidates.Sort();
        foreach (var (_, a, b) in candidates)
        {
            if (joined[a] || joined[b]) continue;
            joined[a] = joined[b] = true;
            seams.Add(new Seam(unmatched[a].Side, unmatched[b].Side, Line: draft.PatchLines[unmatched[b].Side.PatchIndex]));
        }
        unmatched = [.. unmatched.Where((_, k) => !joined[k])];
    }

    /// <summary>Sides that coincide have the same middle, whatever their orientation.</summary>
    private List<(double Gap, int A, int B)> Coinciding()
    {
        var pairs = new List<(double Gap, int A, int B)>();
        foreach (var (a, near) in Neighbours(side => side.Middle, side => side.Patch.Scale.Distance(tolerance)))
        {
            if (near.Count > MaxNeighbours)
                throw new InvalidInputException(
                    Invariant($"{unmatched[a].Side} and {near.Count} other sides lie on each other: the patches overlap."),
                    line: draft.PatchLines[unmatched[a].Side.PatchIndex]);
            foreach (int b in near)
                if (SideMatch.Best(unmatched[a], unmatched[b]) is { Alignment: <= 0 } match
                    && match.RoughGap <= match.Allowed(tolerance))
                    pairs.Add((match.RoughGap, a, b));
        }
        return pairs;
    }

    /// <summary>Sides that were meant to meet have nearly the same corners, even if they are parametrised differently.</summary>
    private List<(double Gap, int A, int B)> NearlyMeeting()
    {
        var pairs = new List<(double Gap, int A, int B)>();
        foreach (var (a, near) in Neighbours(side => side.MeanCorner, Reach))
            foreach (int b in near.OrderBy(b => (unmatched[b].Middle - unmatched[a].Middle).Length).Take(MaxNeighbours))
                if (SideMatch.Best(unmatched[a], unmatched[b]) is var match && MeantToMeet(match, unmatched[a], unmatched[b]))
                    pairs.Add((match.RoughGap, a, b));
        return pairs;
    }

    /// <summary>For each unmatched side, the later ones whose key point is within its reach.</summary>
    private IEnumerable<(int Side, List<int> Near)> Neighbours(Func<SideNet, Point3> key, Func<SideNet, double> reach)
    {
        Bounds[] points = [.. unmatched.Select(key).Select(point => new Bounds(point, point))];
        var tree = new BoundsTree(points);
        var near = new List<int>();
        for (int side = 0; side < points.Length; side++)
        {
            tree.Find(points[side].Widened(reach(unmatched[side])), near);
            near.RemoveAll(other => other <= side);
            yield return (side, near);
        }
    }

    private bool MeantToMeet(SideMatch match, SideNet a, SideNet b)
    {
        // An open ring is a common shape, so a patch joins itself only where it closes.
        if (a.Side.Patch == b.Side.Patch || match.Alignment > -0.5) return false;
        // The far sides of thin neighbours are near each other too, but back to back.
        if (match.NormalGap < -Math.Min(a.Patch.Scale.Thickness, b.Patch.Scale.Thickness)) return false;
        // Sides with common ends are one curve, perhaps with other knots, unless they enclose a hole.
        return Math.Max(match.CornerGap, Math.Abs(match.NormalGap)) <= Math.Min(Reach(a), Reach(b));
    }

    private double Reach(SideNet side) => Math.Max(side.Patch.Scale.Near, side.Patch.Scale.Distance(tolerance));

    private string DescribeContact(SideNet side, Point3 point, Location hit)
    {
        Patch other = draft.Patches[hit.PatchIndex];
        (double depth, int number) = (double.MaxValue, 0);
        for (int k = 0; k < 2 * other.Dimension; k++)
            if ((other.Map(hit.Parameter.With(k / 2, k % 2)).Point - point).Length is var distance && distance < depth)
                (depth, number) = (distance, k + 1);
        var facing = new SideNet(other, new PatchSide(hit.PatchIndex + 1, number));
        string at = point.ToString(other.Dimension);
        SideMatch match = SideMatch.Best(side, facing);
        return depth > other.Scale.Near || match.Alignment > 0
            ? Invariant($"{side.Side} lies in patch {facing.Side.Patch} at {at}, {depth:g3} from its side {number}: ") +
                "the patches overlap."
            : Invariant($"{side.Side} touches {facing.Side} at {at}, but the two do not match as wholes: points that should ") +
                Invariant($"correspond are {match.RoughGap:g3} apart. Split the patches to meet side to side. {WayOut}");
    }
}
