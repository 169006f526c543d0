using FastHBSpline.Geometry;

namespace FastHBSpline;

/// <summary>A tensor-product B-spline or NURBS map from the unit square or cube into the plane or space. Immutable.</summary>
public sealed class Patch
{
    /// <summary>The highest degree of a map.</summary>
    internal const int MaxDegree = 16;

    /// <summary>The most control points of one patch.</summary>
    internal const int MaxPoints = 1 << 24;

    /// <summary>
    /// Creates a patch. Its knots may be unclamped and on any interval; they are clamped and rescaled to [0, 1].
    /// </summary>
    /// <param name="degrees">The degree in u, v and, in 3D, w.</param>
    /// <param name="knots">The full knot vector of each direction.</param>
    /// <param name="points">Cartesian coordinates, not multiplied by the weights, point after point; u runs fastest.</param>
    /// <param name="weights">A positive weight for each point, or null for a polynomial map.</param>
    /// <exception cref="InvalidInputException">The lengths do not agree, or a value is out of range.</exception>
    public Patch(IReadOnlyList<int> degrees, IReadOnlyList<IReadOnlyList<double>> knots, IReadOnlyList<double> points,
        IReadOnlyList<double>? weights = null)
    {
        ArgumentNullException.ThrowIfNull(degrees);
        ArgumentNullException.ThrowIfNull(knots);
        ArgumentNullException.ThrowIfNull(points);
        int d = degrees.Count;
        if (d is not (2 or 3) || knots.Count != d)
            throw new InvalidInputException(
                Invariant($"a patch needs 2 or 3 degrees and as many knot vectors, not {d} and {knots.Count}."));

        Degrees = new int[d];
        double[][] scaled = new double[d][];
        double count = 1;
        for (int k = 0; k < d; k++)
        {
            ArgumentNullException.ThrowIfNull(knots[k], nameof(knots));
            Degrees[k] = CheckDegree(degrees[k]);
            scaled[k] = KnotVector.Rescale(knots[k], Degrees[k], "uvw"[k]);
            count *= scaled[k].Length - Degrees[k] - 1;
        }
        var net = new ControlNet(Degrees, scaled, Interleave(points, weights, CheckPointCount(count), d));
        for (int k = 0; k < d; k++) net.Standardize(k);

        Knots = net.Knots;
        Counts = CountsOf(Degrees, Knots);
        (Points, Weights) = Separate(net.Points, d);
        Scale = PatchScale.Of(this);
    }

    /// <summary>A patch like <paramref name="original"/> whose data, already in standard form, were adjusted slightly.</summary>
    internal Patch(Patch original, double[][] knots, double[] points)
    {
        (Degrees, Counts, Weights, Knots, Points) = (original.Degrees, original.Counts, original.Weights, knots, points);
        Scale = PatchScale.Of(this);
    }

    /// <summary>2 or 3, for the parameters and for space alike.</summary>
    public int Dimension => Degrees.Length;

    /// <summary>The Cartesian coordinates of the control points, point after point; u runs fastest.</summary>
    public ReadOnlySpan<double> ControlPoints => Points;

    /// <summary>The weight of each control point; empty if the map is polynomial.</summary>
    public ReadOnlySpan<double> ControlWeights => Weights;

    internal int[] Degrees { get; }

    /// <summary>Clamped on [0, 1]. Equal knots are exactly equal, and no interior one is repeated more than p times.</summary>
    internal double[][] Knots { get; }

    /// <summary>The count of control points in each direction.</summary>
    internal int[] Counts { get; }

    internal double[] Points { get; }

    /// <summary>Null if the map is polynomial.</summary>
    internal double[]? Weights { get; }

    internal PatchScale Scale { get; }

    /// <summary>The degree of the map in a direction (counted from 0, which is u).</summary>
    public int GetDegree(int direction) => Degrees[CheckDirection(direction)];

    /// <summary>The clamped knot vector, on [0, 1], of a direction (counted from 0, which is u).</summary>
    public ReadOnlySpan<double> GetKnots(int direction) => Knots[CheckDirection(direction)];

    /// <summary>The physical point of a parameter, given as u, v and, in 3D, w, each in [0, 1].</summary>
    public double[] Evaluate(params ReadOnlySpan<double> parameter)
    {
        if (parameter.Length != Dimension)
            throw new ArgumentException(Invariant($"The patch has {Dimension} parameters, not {parameter.Length}."),
                nameof(parameter));
        CheckParameters(parameter, nameof(parameter));
        return this.Map(Point3.From(parameter)).Point.ToArray(Dimension);
    }

    internal Point3 Point(int index) => Degrees.Length == 2
        ? new Point3(Points[2 * index], Points[2 * index + 1], 0)
        : new Point3(Points[3 * index], Points[3 * index + 1], Points[3 * index + 2]);

    internal static void CheckParameters(ReadOnlySpan<double> parameters, string name)
    {
        foreach (double parameter in parameters)
            if (parameter is not (>= 0 and <= 1))
                throw new ArgumentOutOfRangeException(name,
                    Invariant($"A parameter must lie in [0, 1], but one is {parameter}."));
    }

    private static int CheckDegree(int degree) => degree is >= 1 and <= MaxDegree
        ? degree
        : throw new InvalidInputException(Invariant($"the degree of a map must be from 1 to {MaxDegree}, not {degree}."));

    internal static int CheckPointCount(double count, int? line = null) => count <= MaxPoints
        ? (int)count
        : throw new InvalidInputException(
            Invariant($"a patch may have at most {MaxPoints} control points, not {count:0}."), line: line);

    private int CheckDirection(int direction)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(direction);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(direction, Dimension);
        return direction;
    }

    private static int[] CountsOf(int[] degrees, double[][] knots)
    {
        int[] counts = new int[degrees.Length];
        for (int k = 0; k < counts.Length; k++) counts[k] = knots[k].Length - degrees[k] - 1;
        return counts;
    }

    private static double[] Interleave(IReadOnlyList<double> points, IReadOnlyList<double>? weights, int count, int d)
    {
        if (points.Count != count * d)
            throw new InvalidInputException(
                Invariant($"the knots call for {count} control points, which is {count * d} coordinates, not {points.Count}."));
        if (weights is not null && weights.Count != count)
            throw new InvalidInputException(Invariant($"the knots call for {count} weights, not {weights.Count}."));
        double[] net = new double[count * (d + 1)];
        for (int i = 0; i < count; i++)
        {
            double weight = net[i * (d + 1) + d] = weights?[i] ?? 1;
            if (weight is not (>= 1e-30 and <= 1e30))
                throw new InvalidInputException(
                    Invariant($"control point {i + 1} has the weight {weight}; a weight must be positive, from 1e-30 to 1e30."));
            for (int c = 0; c < d; c++)
            {
                double coordinate = net[i * (d + 1) + c] = points[i * d + c];
                if (!(Math.Abs(coordinate) <= 1e30))
                    throw new InvalidInputException(
                        Invariant($"control point {i + 1} has the coordinate {coordinate}; it must lie within ±1e30."));
            }
        }
        return net;
    }

    private static (double[] Points, double[]? Weights) Separate(double[] net, int d)
    {
        double[] weights = new double[net.Length / (d + 1)], points = new double[weights.Length * d];
        bool rational = false;
        for (int i = 0; i < weights.Length; i++)
        {
            Array.Copy(net, i * (d + 1), points, i * d, d);
            weights[i] = net[i * (d + 1) + d];
            rational |= weights[i] != weights[0];
        }
        return (points, rational ? weights : null);
    }
}
