namespace FastHBSpline.Geometry;

/// <summary>Checks and tidies the knot vectors of a patch.</summary>
internal static class KnotVector
{
    /// <summary>Knots closer than this share of the parameter interval differ only by rounding.</summary>
    private const double Rounding = 1e-10;

    /// <summary>
    /// A copy in which the parameter interval, from knot p to knot n, is [0, 1], and knots that differ by rounding are equal.
    /// </summary>
    public static double[] Rescale(IReadOnlyList<double> knots, int degree, char name)
    {
        if (knots.Count < 2 * degree + 2)
            throw new InvalidInputException(
                Invariant($"degree {degree} needs at least {2 * degree + 2} knots in {name}, but there are {knots.Count}."));
        if (!knots.All(double.IsFinite)) throw new InvalidInputException($"a knot in {name} is not finite.");
        double start = knots[degree], end = knots[knots.Count - degree - 1], length = end - start;
        double tolerance = Math.Max(Rounding * length, 1e-15 * Math.Max(Math.Abs(start), Math.Abs(end)));
        for (int i = 1; i < knots.Count; i++)
            if (knots[i] < knots[i - 1] - tolerance)
                throw new InvalidInputException(Invariant($"the knots in {name} decrease, from {knots[i - 1]} to {knots[i]}."));
        if (!(length > 2 * tolerance) || !double.IsFinite(knots[^1] - knots[0]))
            throw new InvalidInputException(Invariant($"the knots in {name} span no usable interval: [{start}, {end}]."));

        double[] scaled = new double[knots.Count];
        for (int i = 0; i < scaled.Length; i++)
        {
            double knot = (knots[i] - start) / length;
            scaled[i] = Math.Abs(knots[i] - start) <= tolerance ? 0
                : Math.Abs(knots[i] - end) <= tolerance ? 1
                : i > 0 && knot - scaled[i - 1] <= tolerance / length ? scaled[i - 1]
                : knot;
        }
        return scaled;
    }

    public static int Multiplicity(ReadOnlySpan<double> knots, double knot) => knots.Count(knot);

    /// <summary>The distinct knots, in order.</summary>
    public static double[] Breaks(double[] knots)
    {
        var breaks = new List<double>();
        foreach (double knot in knots)
            if (breaks.Count == 0 || knot != breaks[^1]) breaks.Add(knot);
        return [.. breaks];
    }

    /// <summary>The knots of the same curve, run backwards if so asked.</summary>
    public static double[] Oriented(double[] knots, bool reversed)
    {
        if (!reversed) return knots;
        double[] backwards = new double[knots.Length];
        for (int i = 0; i < knots.Length; i++) backwards[i] = 1 - knots[knots.Length - 1 - i];
        return backwards;
    }
}
