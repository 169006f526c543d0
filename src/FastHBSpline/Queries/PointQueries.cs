using FastHBSpline.Geometry;
using FastHBSpline.Numerics;
using FastHBSpline.Queries;
using FastHBSpline.Solutions;

namespace FastHBSpline;

/// <summary>
/// Solutions and basis functions at points. A list of points holds 2 or 3 coordinates for each, one point after another.
/// Where the gradient jumps, as on an interface, it is taken from one side.
/// </summary>
public static unsafe class PointQueries
{
    private const int PointsPerTask = 512;
    private const int MaxLinePoints = 10_000_000;

    /// <summary>The value at a physical point.</summary>
    /// <exception cref="InvalidInputException">The point is outside the domain.</exception>
    public static double Value(this Solution solution, params ReadOnlySpan<double> point) => At(solution, point).Value;

    /// <summary>The gradient at a physical point.</summary>
    /// <exception cref="InvalidInputException">The point is outside the domain.</exception>
    public static double[] Gradient(this Solution solution, params ReadOnlySpan<double> point) =>
        At(solution, point).Gradient.ToArray(point.Length);

    /// <summary>The values and gradients at many physical points, in parallel.</summary>
    /// <param name="solution">The solution.</param>
    /// <param name="points">The points.</param>
    /// <param name="values">Room for one number a point.</param>
    /// <param name="gradients">As long as <paramref name="points"/>, or empty if they are not wanted.</param>
    /// <param name="execution">The threads.</param>
    /// <param name="cancellation">Stops the call.</param>
    /// <exception cref="InvalidInputException">A point is outside the domain.</exception>
    public static void Evaluate(this Solution solution, ReadOnlySpan<double> points, Span<double> values,
        Span<double> gradients = default, Execution? execution = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(solution);
        RequireLength(points.Length, (long)values.Length * solution.Space.Dimension, nameof(points));
        if (!gradients.IsEmpty) RequireLength(gradients.Length, points.Length, nameof(gradients));
        if (values.Overlaps(points) || gradients.Overlaps(points) || gradients.Overlaps(values))
            throw new ArgumentException("The points, values and gradients must not overlap.", nameof(values));
        Evaluate(solution, points, values, gradients, new Workers(execution ?? Execution.Default, cancellation),
            mustBeInside: true);
    }

    /// <summary>The solution at <paramref name="count"/> evenly spaced points from one physical point to another.</summary>
    public static LineSamples SampleLine(this Solution solution, ReadOnlySpan<double> from, ReadOnlySpan<double> to, int count,
        Execution? execution = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(solution);
        int d = solution.Space.Dimension;
        RequireLength(from.Length, d, nameof(from));
        RequireLength(to.Length, d, nameof(to));
        if (count is < 2 or > MaxLinePoints)
            throw new InvalidInputException(Invariant($"a line needs from 2 to {MaxLinePoints} points, not {count}."));
        double[] points = new double[count * d], values = new double[count], gradients = new double[count * d];
        for (int n = 0; n < points.Length; n++)
            points[n] = from[n % d] == to[n % d] ? from[n % d] : double.Lerp(from[n % d], to[n % d], n / d / (count - 1.0));
        Evaluate(solution, points, values, gradients, new Workers(execution ?? Execution.Default, cancellation),
            mustBeInside: false);
        return new LineSamples(points, values, gradients);
    }

    /// <summary>The values on a tensor grid of parameters of one patch, on the calling thread. It needs no inverse map.</summary>
    /// <param name="solution">The solution.</param>
    /// <param name="patch">The patch, from 1.</param>
    /// <param name="us">The values of u, in [0, 1].</param>
    /// <param name="vs">The values of v.</param>
    /// <param name="ws">The values of w; empty in 2D.</param>
    /// <param name="values">Room for one number for each point of the grid; u runs fastest.</param>
    public static void SampleGrid(this Solution solution, int patch, ReadOnlySpan<double> us, ReadOnlySpan<double> vs,
        ReadOnlySpan<double> ws, Span<double> values)
    {
        ArgumentNullException.ThrowIfNull(solution);
        ArgumentOutOfRangeException.ThrowIfLessThan(patch, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(patch, solution.Space.Domain.Patches.Count);
        Patch.CheckParameters(us, nameof(us));
        Patch.CheckParameters(vs, nameof(vs));
        Patch.CheckParameters(ws, nameof(ws));
        if (solution.Space.Dimension == 2)
        {
            RequireLength(ws.Length, 0, nameof(ws));
            ws = [0];
        }
        RequireLength(values.Length, long.CreateSaturating((double)us.Length * vs.Length * ws.Length), nameof(values));
        SolutionProbe probe = ProbeOnThisThread(solution);
        int next = 0;
        foreach (double w in ws)
            foreach (double v in vs)
                foreach (double u in us)
                    values[next++] = probe.Value(probe.Cursor.MoveTo(new Location(patch - 1, new Point3(u, v, w))));
    }

    /// <summary>The values and gradients of all basis functions at many physical points, in parallel.</summary>
    /// <exception cref="InvalidInputException">A point is outside the domain.</exception>
    /// <exception cref="ResourceLimitException">The result would not fit; pass the points in parts.</exception>
    public static BasisValues EvaluateBasis(this Space space, ReadOnlySpan<double> points, Execution? execution = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(space);
        int d = space.Dimension, count = points.Length / d;
        RequireLength(points.Length, (points.Length + d - 1L) / d * d, nameof(points));
        execution ??= Execution.Default;
        var workers = new Workers(execution, cancellation);
        var probes = new BasisProbe?[workers.Count];
        var parts = new List<BasisEntry>[(count + PointsPerTask - 1) / PointsPerTask];
        int[] rowStarts = new int[count + 1];
        long entries = 0, room = Math.Min(MemoryGuard.Available(execution) / 128, Array.MaxLength / d);
        fixed (double* pinned = points)
        {
            double* source = pinned;
            workers.ForRanges(count, PointsPerTask, (worker, start, end) =>
            {
                BasisProbe probe = probes[worker] ??= new BasisProbe(space);
                List<BasisEntry> part = parts[start / PointsPerTask] = [];
                for (int n = start; n < end; n++)
                {
                    int before = part.Count;
                    var point = Point3.From(new ReadOnlySpan<double>(source + n * d, d));
                    probe.Append(probe.Cursor.MoveTo(point) ?? throw Outside(point, d), part);
                    rowStarts[n + 1] = part.Count - before;
                }
                if (Interlocked.Add(ref entries, part.Count) > room)
                    throw new ResourceLimitException(Invariant($"The basis at {count} points does not fit. Pass them in parts."));
            });
        }
        for (int n = 0; n < count; n++) rowStarts[n + 1] += rowStarts[n];
        return new BasisValues(rowStarts, parts, d);
    }

    private static Sample At(Solution solution, ReadOnlySpan<double> coordinates)
    {
        ArgumentNullException.ThrowIfNull(solution);
        RequireLength(coordinates.Length, solution.Space.Dimension, "point");
        SolutionProbe probe = ProbeOnThisThread(solution);
        var point = Point3.From(coordinates);
        return probe.At(probe.Cursor.MoveTo(point) ?? throw Outside(point, coordinates.Length));
    }

    private static void Evaluate(Solution solution, ReadOnlySpan<double> points, Span<double> values, Span<double> gradients,
        Workers workers, bool mustBeInside)
    {
        int d = solution.Space.Dimension;
        LevelVectors levels = solution.Levels(workers);
        var probes = new SolutionProbe?[workers.Count];
        var absent = new Sample(default, double.NaN, new Point3(double.NaN, double.NaN, double.NaN));
        fixed (double* pinnedPoints = points, pinnedValues = values, pinnedGradients = gradients)
        {
            double* source = pinnedPoints, valueTarget = pinnedValues, gradientTarget = pinnedGradients;
            workers.ForRanges(values.Length, PointsPerTask, (worker, start, end) =>
            {
                SolutionProbe probe = probes[worker] ??= new SolutionProbe(solution.Space, levels);
                for (int n = start; n < end; n++)
                {
                    var point = Point3.From(new ReadOnlySpan<double>(source + n * d, d));
                    Sample sample = probe.Cursor.MoveTo(point) is { } fractions ? probe.At(fractions)
                        : mustBeInside ? throw Outside(point, d)
                        : absent;
                    valueTarget[n] = sample.Value;
                    if (gradientTarget is not null) sample.Gradient.CopyTo(new Span<double>(gradientTarget + n * d, d));
                }
            });
        }
    }

    private static SolutionProbe ProbeOnThisThread(Solution solution) =>
        new(solution.Space, solution.Levels(new Workers(1, default)));

    private static InvalidInputException Outside(Point3 point, int dimension) =>
        new($"the point {point.ToString(dimension)} is outside the domain.");

    private static void RequireLength(int length, long expected, string name)
    {
        if (length != expected) throw new ArgumentException(Invariant($"Expected {expected} numbers, but got {length}."), name);
    }
}
