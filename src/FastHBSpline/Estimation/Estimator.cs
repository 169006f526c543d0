using FastHBSpline.Estimation;
using FastHBSpline.Numerics;
using FastHBSpline.Problems;
using FastHBSpline.Quadrature;
using FastHBSpline.Solutions;

namespace FastHBSpline;

/// <summary>The residual error estimator of Buffa and Garau.</summary>
public static class Estimator
{
    /// <summary>
    /// Estimates the error of a function of the system's space. What the assembly sweep kept of the source, the coefficients
    /// and the map is not evaluated again. The threads are by default those of the system's assembler.
    /// </summary>
    public static ErrorEstimate Estimate(
        LinearSystem system, Solution solution, EstimatorOptions? options = null, Execution? execution = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(system);
        return Estimate(system, solution, options ?? new EstimatorOptions(),
            new Workers(execution ?? system.Execution, cancellation), null, null);
    }

    /// <param name="system">The system.</param>
    /// <param name="solution">The function.</param>
    /// <param name="options">The kind of estimator.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="owns">If ranks share the work: whether this one integrates a block. Exactly one must.</param>
    /// <param name="sumOverRanks">If so: replaces an array by its sum over the ranks.</param>
    internal static ErrorEstimate Estimate(
        LinearSystem system, Solution solution, EstimatorOptions options, Workers workers, Predicate<Block>? owns,
        Action<double[]>? sumOverRanks)
    {
        system.RequireOwn(solution);
        (Space space, ResolvedProblem problem) = (system.Space, system.Resolved);
        owns ??= static _ => true;
        List<Block> cells = Block.OfCells(space).FindAll(owns), outer = [];
        Dictionary<PatchSide, SideSampler> sides = SideSampler.Of(
            problem, workers.Count, side => side.Kind != BoundaryKind.Dirichlet);
        foreach (PatchSide side in sides.Keys) outer.AddRange(Block.OfSide(space, side).FindAll(owns));
        List<(Block Near, Beyond Far)> inner = options.Jumps ? InnerFaces.Of(space).FindAll(face => owns(face.Near)) : [];

        LevelVectors levels = inner.Count == 0 ? solution.Levels(workers)
            : new LevelVectors(space, workers, InnerFaces.Reach(space, inner)).Expand(space, solution.Coefficients.Span);
        var inputs = new ResidualInputs(
            system.Plan, levels, EquationSampler.Of(problem, workers.Count), system.Form.Kept, ExactOf(problem, workers.Count));

        var tasks = new TaskProgress(workers.Progress, cells.Count + outer.Count + inner.Count);
        var sums = new ResidualSums(space, workers);
        Integrate(cells.Count, (sweep, worker, n) => sweep.OverCells(worker, inputs, cells[n]),
            (n, result) => sums.AddCells(cells[n], result));
        Integrate(outer.Count, (sweep, worker, n) => sweep.OverSide(worker, inputs, outer[n], sides[outer[n].PatchSide]),
            (n, result) => sums.AddFaces(outer[n], null, result));
        Integrate(inner.Count, (sweep, worker, n) => sweep.OverInnerFaces(worker, inputs, inner[n].Near, inner[n].Far),
            (n, result) => sums.AddFaces(inner[n].Near, inner[n].Far, result));
        return sums.ToEstimate(options.Kind, inputs.Exact is not null, sumOverRanks);

        // Blocks are integrated in any order, and added up in a fixed one.
        void Integrate(int count, Func<ResidualSweep, int, int, BlockResidual> integrate, Action<int, BlockResidual> add)
        {
            BlockResidual[] results = system.Memory.WithScratch(workers, scratch =>
            {
                var all = new BlockResidual[count];
                workers.For(count, (worker, n) =>
                {
                    all[n] = integrate(ResidualSweep.Of(worker, scratch), worker, n);
                    tasks.Advance();
                });
                return all;
            });
            for (int n = 0; n < count; n++) add(n, results[n]);
        }
    }

    private static FieldSet[]? ExactOf(ResolvedProblem problem, int workers) => problem.Problem.Exact is null ? null
        : PerPatch.Make(problem, equation => new FieldSet([equation.Exact!], gradients: 1, problem.Dimension, workers));
}
