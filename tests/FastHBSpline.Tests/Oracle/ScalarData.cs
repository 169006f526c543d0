using FastHBSpline.Problems;

namespace FastHBSpline.Tests.Oracle;

/// <summary>The data of a problem at single points.</summary>
internal sealed class ScalarData(Problem problem)
{
    private readonly ResolvedProblem resolved = ResolvedProblem.From(problem);
    private readonly Dictionary<(Field, int), Field> derivatives = [];

    public SideCondition[] Sides => resolved.Sides;

    public bool HasExact => problem.Exact is not null;

    public Mat Diffusion(int patch, Vec x) => new(Row(patch, 0, x), Row(patch, 1, x), Row(patch, 2, x));

    /// <summary>The vector whose entry j is the sum over i of ∂A_ij/∂x_i.</summary>
    public Vec DiffusionDivergence(int patch, Vec x) =>
        Vec.Of(j => Enumerable.Range(0, 3).Sum(i => Entry(patch, i, j) is { } field ? Derivative(field, i, x) : 0));

    public Vec Advection(int patch, Vec x) => At(resolved.Patches[patch].Advection, x);

    public double Reaction(int patch, Vec x) => At(resolved.Patches[patch].Reaction, x);

    public double Source(int patch, Vec x) => At(resolved.Patches[patch].Source, x);

    public double Exact(int patch, Vec x) => At(resolved.Patches[patch].Exact, x);

    public Vec ExactGradient(int patch, Vec x) =>
        Vec.Of(k => k < resolved.Dimension ? Derivative(resolved.Patches[patch].Exact!, k, x) : 0);

    public static double Alpha(SideCondition condition, Vec x) => At(condition.Alpha, x);

    public static double Value(SideCondition condition, Sample point) =>
        At(condition.Value, point.Position) + At(condition.Flux, point.Position).Dot(point.Normal(condition.Side));

    private static double At(Field? field, Vec x) => field is null ? 0 : field.ConstantValue ?? field.Evaluate(x.X, x.Y, x.Z);

    private static Vec At(Field[]? fields, Vec x) => Vec.Of(k => At(fields?.ElementAtOrDefault(k), x));

    private Vec Row(int patch, int i, Vec x) => Vec.Of(j => At(Entry(patch, i, j), x));

    private Field? Entry(int patch, int i, int j)
    {
        Field[] entries = resolved.Patches[patch].Diffusion;
        int d = resolved.Dimension;
        if (i > j) (i, j) = (j, i);
        return j >= d ? null : entries.Length == 1 ? (i == j ? entries[0] : null) : entries[i * d - i * (i - 1) / 2 + j - i];
    }

    private double Derivative(Field field, int axis, Vec x)
    {
        if (!derivatives.TryGetValue((field, axis), out var derivative))
            derivatives[(field, axis)] = derivative = field.Derivative(axis)
                ?? throw new NotSupportedException("The oracle needs expressions.");
        return At(derivative, x);
    }
}
