namespace FastHBSpline.Geometry;

/// <summary>
/// Makes the knots and control points that agree within the tolerance agree exactly, so that the domain is watertight.
/// The first patch of each group keeps its values; so welding twice changes nothing.
/// </summary>
internal static class Welder
{
    public static Patch[] Weld(List<Patch> patches, List<SideMatch> matches)
    {
        if (matches.Count == 0) return [.. patches];
        double[][] points = WeldPoints(patches, matches);

        // Member 2 (3 patch + direction) is a knot vector, and the next number is the same vector reversed.
        var vectors = new DisjointSets();
        foreach (PatchInterface joint in matches.Select(match => match.Interface))
            for (int k = 0; k < joint.Reversed.Length; k++)
            {
                if (k == joint.First.Direction) continue;
                long own = 2 * (3 * joint.First.PatchIndex + k);
                long other = 2 * (3 * joint.Second.PatchIndex + joint.DirectionMap[k]);
                vectors.Join(own, other + (joint.Reversed[k] ? 1 : 0));
                vectors.Join(own + 1, other + (joint.Reversed[k] ? 0 : 1));
            }
        return [.. patches.Select((patch, index) => new Patch(patch,
            [.. patch.Knots.Select((knots, k) => WeldKnots(patches, vectors, 2 * (3 * index + k), knots))], points[index]))];
    }

    private static double[][] WeldPoints(List<Patch> patches, List<SideMatch> matches)
    {
        var groups = new DisjointSets();
        foreach (SideMatch match in matches.Where(match => match.SameNet))
            foreach (var (a, b) in match.ControlPoints())
                groups.Join(Member(match.Interface.First, a), Member(match.Interface.Second, b));
        int d = patches[0].Dimension;
        double[][] points = [.. patches.Select(patch => patch.Points.ToArray())];
        foreach (long member in groups.Followers)
        {
            long root = groups.Root(member);
            Array.Copy(points[root >> 32], (int)root * d, points[member >> 32], (int)member * d, d);
        }
        return points;

        static long Member(PatchSide side, int point) => (long)side.PatchIndex << 32 | (uint)point;
    }

    private static double[] WeldKnots(List<Patch> patches, DisjointSets vectors, long member, double[] knots)
    {
        int root = (int)vectors.Root(member);
        double[] breaks = KnotVector.Oriented(KnotVector.Breaks(patches[root / 6].Knots[root / 2 % 3]), root % 2 == 1);
        // A chain of interfaces may lead a direction back onto itself reversed; its knots are then symmetric.
        if (vectors.Root(member + 1) == root)
            for (int i = 0; 2 * i < breaks.Length; i++)
                breaks[^(i + 1)] = 2 * i + 1 == breaks.Length ? 0.5 : 1 - breaks[i];
        double[] welded = new double[knots.Length];
        for (int i = 1, next = 0; i < knots.Length; i++) welded[i] = breaks[knots[i] > knots[i - 1] ? ++next : next];
        return welded;
    }
}
