namespace FastHBSpline.Geometry;

/// <summary>Finds the interfaces of a draft that states none, and refuses patches that touch in any other way.</summary>
internal sealed class InterfaceFinder(DomainDraft draft, double tolerance)
{
    private const string WayOut = "If that is meant, state the interfaces, or list the sides as boundaries.";

    private List<SideNet> unmatched = [];

    /// <summary>
    /// Pairs up the sides that are in no boundary. Those that nearly meet are paired too, and fail the check later.
    /// </summary>
    public List<Seam> Find(HashSet<PatchSide> named)
    {
        var sides = new List<SideNet>();
        for (int patch = 0; patch < draft.Patches.Count; patch++)
            for (int number = 1; number <= 2 * draft.Patches[0].Dimension; number++)
                if (new SideNet(draft.Patches[patch], new PatchSide(patch + 1, number)) is { IsCollapsed: false } side
                    && !named.Contains(side.Side))
                    sides.Add(side);

        var seams = new List<Seam>();
        bool[] joined = new bool[sides.Count];
        foreach (var (_, a, b) in Candidates(sides))
        {
            if (joined[a] || joined[b]) continue;
            joined[a] = joined[b] = true;
            seams.Add(new Seam(sides[a].Side, sides[b].Side, Line: draft.PatchLines[sides[b].Side.PatchIndex]));
        }
        seams.Sort((x, y) => (x.First.Patch, x.First.Side).CompareTo((y.First.Patch, y.First.Side)));
        unmatched = [.. sides.Where((_, k) => !joined[k])];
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

    /// <summary>The pairs of sides that face each other closely, the closest first.</summary>
    private List<(double Gap, int A, int B)> Candidates(List<SideNet> sides)
    {
        // Sides that coincide have the same corners, whatever their orientation, and so the same mean of the corners.
        Point3[] centres = [.. sides.Select(side => 0.25 * (side[0, 0] + side[side.FirstCount - 1, 0]
            + side[0, side.SecondCount - 1] + side[side.FirstCount - 1, side.SecondCount - 1]))];
        var tree = new BoundsTree([.. centres.Select(centre => new Bounds(centre, centre))]);
        var pairs = new List<(double Gap, int A, int B)>();
        var near = new List<int>();
        for (int a = 0; a < sides.Count; a++)
        {
            tree.Find(new Bounds(centres[a], centres[a]).Widened(Reach(sides[a])), near);
            // A pile of copies would make this quadratic; the nearest few are enough to refuse it.
            foreach (int b in near.Where(b => b > a).OrderBy(b => (centres[b] - centres[a]).Length).Take(8))
            {
                SideMatch match = SideMatch.Best(sides[a], sides[b]);
                if (MeantToMeet(match, sides[a], sides[b])) pairs.Add((match.RoughGap, a, b));
            }
        }
        pairs.Sort();
        return pairs;
    }

    private bool MeantToMeet(SideMatch match, SideNet a, SideNet b)
    {
        if (match.RoughGap <= match.Allowed(tolerance)) return match.Alignment <= 0;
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
