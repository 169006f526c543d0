namespace FastHBSpline.Geometry;

/// <summary>
/// Two sides laid on each other in one orientation. They conform if they have the same knots, with the same smoothness, and
/// the same point at every parameter. Their degrees may differ, since the solution space takes only its knots from the map.
/// </summary>
internal sealed class SideMatch(SideNet first, SideNet second, Orientation orientation)
{
    /// <summary>Knots across an interface are the same if they agree to the five decimals that some files carry.</summary>
    public const double KnotTolerance = 1.1e-5;

    private readonly int dimension = first.Patch.Dimension;

    public PatchInterface Interface { get; } = new(first.Side, second.Side, first.Patch.Dimension, orientation);

    /// <summary>The largest distance at a few points. It is cheap, and tells the orientations apart.</summary>
    public double RoughGap => Rough().Offset.Length;

    public double CornerGap => Farthest([0, 1], dimension == 3 ? [0, 1] : [0]).Offset.Length;

    /// <summary>
    /// The part of <see cref="RoughGap"/> that is normal to the first side: positive for a gap, negative for an overlap.
    /// </summary>
    public double NormalGap
    {
        get
        {
            var (parameter, offset) = Rough();
            return first.Normal(parameter).Dot(offset);
        }
    }

    /// <summary>The cosine between the outward normals: −1 for neighbours, +1 if the patches lie on the same side.</summary>
    public double Alignment
    {
        get
        {
            Point3 parameter = first.Parameter(0.37, dimension == 3 ? 0.41 : 0);
            return first.Normal(parameter).Dot(second.Normal(Across(parameter)));
        }
    }

    /// <summary>Whether the two control nets have the same shape, so that their points correspond one to one.</summary>
    public bool SameNet => SameBasis(0) && (dimension == 2 || SameBasis(1));

    /// <summary>The sides in the orientation in which they lie closest.</summary>
    public static SideMatch Best(SideNet first, SideNet second)
    {
        (SideMatch? best, double least) = (null, 0);
        for (int k = 0; k < (first.Patch.Dimension == 2 ? 2 : 8); k++)
        {
            var match = new SideMatch(first, second, new Orientation((k & 4) != 0, (k & 1) != 0, (k & 2) != 0));
            if (match.RoughGap is var gap && (best is null || gap < least)) (best, least) = (match, gap);
        }
        return best!;
    }

    /// <summary>The largest distance that a relative tolerance allows between the sides.</summary>
    public double Allowed(double tolerance) =>
        Math.Min(first.Patch.Scale.Distance(tolerance), second.Patch.Scale.Distance(tolerance));

    /// <summary>The corresponding control points, by their numbers in their patches. The nets must be the same.</summary>
    public IEnumerable<(int First, int Second)> ControlPoints()
    {
        for (int b = 0; b < first.SecondCount; b++)
            for (int a = 0; a < first.FirstCount; a++)
            {
                int s = orientation.ReverseFirst ? first.FirstCount - 1 - a : a;
                int t = orientation.ReverseSecond ? first.SecondCount - 1 - b : b;
                yield return (first.Index(a, b), orientation.Swapped ? second.Index(t, s) : second.Index(s, t));
            }
    }

    /// <summary>Why the sides cannot be joined, as the end of a sentence about them; null if they can.</summary>
    public string? Defect(double tolerance)
    {
        double allowed = Allowed(tolerance);
        string? knots = KnotDefect(0) ?? (dimension == 3 ? KnotDefect(1) : null);
        if (knots is not null && CornerGap <= allowed) return knots;
        if (knots is not null || !SameNet || !NetsCoincide(allowed))
        {
            var (parameter, offset) = Farthest(Samples(0), dimension == 3 ? Samples(1) : [0]);
            if (offset.Length > allowed) return DescribeGap(parameter, offset, allowed);
        }
        return knots ?? (Alignment <= 0 ? null : "coincide, but the patches lie on the same side, and overlap by about " +
            Invariant($"{Math.Min(first.Patch.Scale.Thickness, second.Patch.Scale.Thickness):g3}."));
    }

    private string DescribeGap(Point3 parameter, Point3 offset, double allowed)
    {
        double outward = first.Normal(parameter).Dot(offset) / offset.Length;
        string kind = outward < -0.5 ? "an overlap"
            : outward > 0.5 ? "a gap"
            : "a gap along the side (a shift, or another parametrisation)";
        double needed = 1.1 * offset.Length / Allowed(1);
        string remedy = needed <= Domain.MaxTolerance ? Invariant($" A domain tolerance of {needed:g2} would close it.") : "";
        string point = first.Patch.Map(parameter).Point.ToString(dimension);
        return Invariant($"do not meet: there is {kind} of {offset.Length:g3} at {point}, ") +
            Invariant($"where the tolerance allows {allowed:g2}.{remedy}");
    }

    private Point3 Across(Point3 parameter)
    {
        Point3 other = default;
        for (int k = 0; k < dimension; k++)
        {
            double along = Interface.Reversed[k] ? 1 - parameter[k] : parameter[k];
            other = other.With(Interface.DirectionMap[k], k == first.Side.Direction ? 1 - along : along);
        }
        return other;
    }

    private (Point3 Parameter, Point3 Offset) Rough() => Farthest([0, 0.37, 1], dimension == 3 ? [0, 0.41, 1] : [0]);

    private (Point3 Parameter, Point3 Offset) Farthest(ReadOnlySpan<double> alongFirst, ReadOnlySpan<double> alongSecond)
    {
        (Point3 Parameter, Point3 Offset) worst = default;
        foreach (double t in alongSecond)
            foreach (double s in alongFirst)
            {
                Point3 parameter = first.Parameter(s, t);
                Point3 offset = second.Patch.Map(Across(parameter)).Point - first.Patch.Map(parameter).Point;
                if (offset.Length > worst.Offset.Length) worst = (parameter, offset);
            }
        return worst;
    }

    /// <summary>Two rational pieces of degrees p and q that agree at p + q + 1 points are the same.</summary>
    private double[] Samples(int tangent)
    {
        var (p, knots, q, _) = Bases(tangent);
        double[] breaks = KnotVector.Breaks(knots), samples = new double[(breaks.Length - 1) * (p + q) + 1];
        for (int i = 0; i < samples.Length - 1; i++)
            samples[i] = double.Lerp(breaks[i / (p + q)], breaks[i / (p + q) + 1], i % (p + q) / (double)(p + q));
        samples[^1] = 1;
        return samples;
    }

    private bool NetsCoincide(double allowed)
    {
        double? ratio = null;
        foreach (var (a, b) in ControlPoints())
        {
            double own = (first.Patch.Weights?[a] ?? 1) / (second.Patch.Weights?[b] ?? 1);
            ratio ??= own;
            double stretch = Math.Abs(own / ratio.Value - 1) * first.Patch.Scale.Diameter;
            if ((first.Patch.Point(a) - second.Patch.Point(b)).Length + stretch > allowed) return false;
        }
        return true;
    }

    private bool SameBasis(int tangent) => Bases(tangent) is var (p, a, q, b) && p == q && a.Length == b.Length;

    /// <summary>The degree and knots of each side along one tangential direction of the first, both running its way.</summary>
    private (int FirstDegree, double[] FirstKnots, int SecondDegree, double[] SecondKnots) Bases(int tangent)
    {
        int own = PatchInterface.Tangent(first.Side.Direction, tangent), other = Interface.DirectionMap[own];
        return (first.Patch.Degrees[own], first.Patch.Knots[own],
            second.Patch.Degrees[other], KnotVector.Oriented(second.Patch.Knots[other], Interface.Reversed[own]));
    }

    private string? KnotDefect(int tangent)
    {
        var (p, firstKnots, q, secondKnots) = Bases(tangent);
        double[] a = KnotVector.Breaks(firstKnots), b = KnotVector.Breaks(secondKnots);
        char direction = "uvw"[PatchInterface.Tangent(first.Side.Direction, tangent)];
        string start = $"have knots that do not match, along {direction} of the first: ";
        for (int i = 1, atA = p + 1, atB = q + 1; i < Math.Min(a.Length, b.Length); i++)
        {
            bool oneEnds = (i == a.Length - 1) != (i == b.Length - 1);
            if (oneEnds || Math.Abs(a[i] - b[i]) > KnotTolerance)
                return start + Invariant($"they have {a.Length - 1} and {b.Length - 1} spans, and span {i} ends at ") +
                    Invariant($"{a[i]:g8} and at {b[i]:g8}, which is {Math.Abs(a[i] - b[i]):g3} apart.");
            if (i == a.Length - 1) break;
            int m = firstKnots.AsSpan(atA).IndexOfAnyExcept(a[i]), n = secondKnots.AsSpan(atB).IndexOfAnyExcept(b[i]);
            if (p - m != q - n) return start + Invariant($"at the knot {a[i]:g8} one is C{p - m} and the other C{q - n}.");
            (atA, atB) = (atA + m, atB + n);
        }
        return null;
    }
}
