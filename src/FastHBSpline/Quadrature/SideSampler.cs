using FastHBSpline.Problems;

namespace FastHBSpline.Quadrature;

/// <summary>Evaluates the condition of one outer side on a sweep's plane.</summary>
internal sealed class SideSampler(SideCondition condition, int dimension, int workers)
{
    private readonly FieldSet fields =
        new([condition.Value, condition.Alpha ?? 0, .. condition.Flux ?? []], 0, dimension, workers);

    public SideCondition Condition => condition;

    /// <summary>The samplers of the sides that meet a test.</summary>
    public static Dictionary<PatchSide, SideSampler> Of(ResolvedProblem problem, int workers, Func<SideCondition, bool> wanted) =>
        problem.Sides.Where(wanted).ToDictionary(side => side.Side, side => new SideSampler(side, problem.Dimension, workers));

    /// <summary>The datum g, and α, which is zero but on a Robin side.</summary>
    public (Channel Datum, Channel Alpha) Sample(int worker, BlockSweep sweep)
    {
        Span<Channel> values = stackalloc Channel[5];
        fields.Evaluate(worker, sweep, values);
        ReadOnlySpan<Channel> n = sweep.Normal;
        return (sweep.Algebra.Sum(values[0], values[2] * n[0], values[3] * n[1], values[4] * n[2]), values[1]);
    }
}
