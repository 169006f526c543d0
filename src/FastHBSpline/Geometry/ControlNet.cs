namespace FastHBSpline.Geometry;

/// <summary>
/// The knots and control points of a patch while it is brought into standard form: clamped on [0, 1], with no knot repeated
/// more than p times inside. A point is (x, y[, z], w) with Cartesian coordinates; u runs fastest.
/// </summary>
internal sealed class ControlNet(int[] degrees, double[][] knots, double[] points)
{
    private readonly int width = degrees.Length + 1;

    public double[][] Knots { get; } = knots;

    public double[] Points { get; private set; } = points;

    public void Standardize(int direction)
    {
        int p = degrees[direction];
        foreach (double end in (ReadOnlySpan<double>)[0, 1])
            while (KnotVector.Multiplicity(Knots[direction], end) < p) Insert(direction, end);

        // With p knots at an end the map interpolates a control point there, and all beyond that point has no effect.
        double[] t = Knots[direction];
        int first = Array.LastIndexOf(t, 0.0) - p, last = Array.IndexOf(t, 1.0) - 1;
        var kept = new List<int>();
        var standard = new List<double>(new double[p]);
        for (int i = first; i <= last; i++)
        {
            // A knot repeated more than p times cuts the patch; drop the extra control points if the pieces touch.
            if (i > first && t[i] == t[i + p])
            {
                if (t[i + p + 1] > t[i]) RequireEqualLayers(direction, kept[^1], i, t[i]);
                continue;
            }
            kept.Add(i);
            standard.Add(t[i + p]);
        }
        if (kept.Count < Count(direction)) Rebuild(direction, kept.Count, j => (kept[j], kept[j], 0));
        standard.Add(1);
        Knots[direction] = [.. standard];
    }

    private int Count(int direction) => Knots[direction].Length - degrees[direction] - 1;

    /// <summary>The count of points in the directions before this one: the step from one layer to the next.</summary>
    private int Stride(int direction) => direction == 0 ? 1 : Stride(direction - 1) * Count(direction - 1);

    /// <summary>Boehm's knot insertion: new point j is (1 − α) P(j−1) + α P(j), with α = (x − t_j) / (t_(j+p) − t_j).</summary>
    private void Insert(int direction, double knot)
    {
        double[] t = Knots[direction];
        int p = degrees[direction], n = Count(direction), at = Array.IndexOf(t, knot);
        Rebuild(direction, n + 1, j =>
        {
            double alpha = t[j] >= knot ? 0 : t[j + p] <= knot ? 1 : (knot - t[j]) / (t[j + p] - t[j]);
            return (Math.Max(j - 1, 0), Math.Min(j, n - 1), alpha);
        });
        Knots[direction] = [.. t.AsSpan(0, at), knot, .. t.AsSpan(at)];
    }

    /// <summary>
    /// Replaces the layers of one direction by blends of two old layers each, taken in homogeneous coordinates.
    /// </summary>
    private void Rebuild(int direction, int count, Func<int, (int Left, int Right, double Alpha)> blend)
    {
        int stride = Stride(direction), old = Count(direction), blocks = Points.Length / (width * stride * old);
        double[] rebuilt = new double[checked(blocks * count * stride * width)];
        for (int j = 0; j < count; j++)
        {
            var (left, right, alpha) = blend(j);
            for (int block = 0; block < blocks; block++)
                for (int i = 0; i < stride; i++)
                {
                    ReadOnlySpan<double> a = Points.AsSpan(((block * old + left) * stride + i) * width, width);
                    ReadOnlySpan<double> b = Points.AsSpan(((block * old + right) * stride + i) * width, width);
                    Span<double> target = rebuilt.AsSpan(((block * count + j) * stride + i) * width, width);
                    target[^1] = a[^1] + alpha * (b[^1] - a[^1]);
                    double share = alpha * b[^1] / target[^1];
                    for (int c = 0; c < width - 1; c++) target[c] = a[c] + share * (b[c] - a[c]);
                }
        }
        Points = rebuilt;
    }

    private void RequireEqualLayers(int direction, int left, int right, double knot)
    {
        int stride = Stride(direction), count = Count(direction);
        double gap = 0, size = 0, weights = 0;
        for (int i = 0; i < Points.Length; i++)
        {
            bool isWeight = i % width == width - 1;
            if (!isWeight) size = Math.Max(size, Math.Abs(Points[i] - Points[i % width]));
            if (i / width / stride % count != left) continue;
            double difference = Math.Abs(Points[i + (right - left) * stride * width] - Points[i]);
            if (isWeight) weights = Math.Max(weights, difference / Points[i]);
            else gap = Math.Max(gap, difference);
        }
        if (gap > 1e-8 * size || weights > 1e-8)
            throw new InvalidInputException(
                Invariant($"the knot {"uvw"[direction]} = {knot} is repeated more than p times, and the map breaks there: ") +
                Invariant($"the control points are {gap:g3} apart, the weights differ by {weights:g3}. Split the patch in two."));
    }
}
