using FastHBSpline.Splines;

namespace FastHBSpline.Geometry;

/// <summary>Measures the patches and sides of a domain.</summary>
internal static class Inspection
{
    public static DomainSummary Of(Domain domain) => new(
        [.. domain.Patches.Select(Summarize)],
        [.. domain.Interfaces.Select(joint => Summarize(domain, [joint.First]))],
        [.. domain.Boundaries.Select(sides => Summarize(domain, sides))]);

    private static PatchSummary Summarize(Patch patch)
    {
        var survey = new JacobianSurvey(patch);
        var (volume, extent) = Measure(patch, null);
        return new PatchSummary(volume, survey.Min, survey.Max, Ranges(extent, patch.Dimension));
    }

    private static SurfaceSummary Summarize(Domain domain, IReadOnlyList<PatchSide> sides)
    {
        if (sides.Count == 0) return new SurfaceSummary(0, [], []);
        var parts = sides.Select(side => (Side: side, Size: Measure(domain.Patches[side.PatchIndex], side))).ToList();
        PatchSide largest = parts.MaxBy(part => part.Size.Measure).Side;
        return new SurfaceSummary(
            parts.Sum(part => part.Size.Measure),
            new SideNet(domain.Patches[largest.PatchIndex], largest).Middle.ToArray(domain.Dimension),
            Ranges(parts.Aggregate(Bounds.Empty, (all, part) => all.Including(part.Size.Extent)), domain.Dimension));
    }

    /// <summary>The volume of a patch or the area of one of its sides, and the box around its sample points.</summary>
    private static (double Measure, Bounds Extent) Measure(Patch patch, PatchSide? side)
    {
        (double X, double Weight)[][] rules = [[(0, 1)], [(0, 1)], [(0, 1)]];
        for (int k = 0; k < patch.Dimension; k++)
            rules[k] = side?.Direction == k ? [(side.Value.IsUpper ? 1 : 0, 1)] : Rule(patch, k);
        (double measure, Bounds extent) = (0, Bounds.Empty);
        foreach (var w in rules[2])
            foreach (var v in rules[1])
                foreach (var u in rules[0])
                {
                    MapValue map = patch.Map(new Point3(u.X, v.X, w.X));
                    measure += u.Weight * v.Weight * w.Weight
                        * (side is { } face ? map.Normal(face, 1).Length : Math.Abs(map.Determinant));
                    extent = extent.Including(map.Point);
                }
        return (measure, extent);
    }

    /// <summary>
    /// Gauss points on each knot span, more of them where the spans are few. Ends and middles, of weight 0, serve the extent.
    /// </summary>
    private static (double X, double Weight)[] Rule(Patch patch, int direction)
    {
        double[] breaks = KnotVector.Breaks(patch.Knots[direction]);
        int exact = (patch.Dimension * patch.Degrees[direction] + 1) / 2;
        var gauss = GaussRule.Legendre(Math.Max(exact + 1, Math.Min(64 / breaks.Length, 14)));
        List<(double, double)> rule = [(1, 0)];
        for (int span = 0; span < breaks.Length - 1; span++)
        {
            double start = breaks[span], length = breaks[span + 1] - start;
            rule.AddRange((start, 0), (start + length / 2, 0));
            for (int i = 0; i < gauss.Count; i++) rule.Add((start + length * gauss.Nodes[i], length * gauss.Weights[i]));
        }
        return [.. rule];
    }

    private static (double Min, double Max)[] Ranges(Bounds box, int dimension) =>
        [.. Enumerable.Range(0, dimension).Select(axis => (box.Min[axis], box.Max[axis]))];
}
