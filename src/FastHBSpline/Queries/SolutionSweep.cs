using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;
using FastHBSpline.Solutions;

namespace FastHBSpline.Queries;

/// <summary>One worker's walk over the Gauss points of blocks, with a solution on them.</summary>
internal sealed class SolutionSweep
{
    private SolutionSweep(int worker) => (Worker, Spline) = (worker, new TensorSpline(Points.Basis));

    public int Worker { get; }

    public BlockSweep Points { get; } = new();

    public TensorSpline Spline { get; }

    /// <summary>
    /// Adds up what <paramref name="onPlane"/> gives for each plane of each block, in an order fixed by the blocks.
    /// </summary>
    public static double Sum(Solution solution, List<Block> blocks, Workers workers, Func<SolutionSweep, double> onPlane)
    {
        var plan = new QuadraturePlan(solution.Space);
        LevelVectors levels = solution.Levels(workers);
        var sweeps = new SolutionSweep?[workers.Count];
        double[] sums = new double[blocks.Count];
        workers.For(blocks.Count, (worker, index) =>
        {
            (SolutionSweep sweep, Block block) = (sweeps[worker] ??= new SolutionSweep(worker), blocks[index]);
            sweep.Points.Begin(plan, block);
            levels[block.Level, block.Patch].Read(sweep.Spline.Functions, sweep.Spline.Begin());
            while (sweep.Points.NextPlane()) sums[index] += onPlane(sweep);
        });
        return sums.Sum();
    }

    /// <summary>The solution, or one of its derivatives in the parameters, on the present plane.</summary>
    public Channel Value(Derivative derivative = default) => Spline.At(Points.Plane, derivative, Points.Algebra);

    /// <summary>The integral of a sum of products over the present plane.</summary>
    public double Integral(params ReadOnlySpan<Product> terms) => Points.Algebra.Total(Points.Weight, Points.Algebra.Sum(terms));
}
