using FastHBSpline.Tests.Oracle;

namespace FastHBSpline.Tests.Reference;

/// <summary>The oracle is itself checked, against each history for as many steps as its plain loops take in a moment.</summary>
[Parallelizable(ParallelScope.All)]
public class OracleHistoryTests
{
    /// <summary>The most terms of the Gauss loop, over all cells, in a step after the second.</summary>
    private const double Budget = 1e7;

    /// <summary>The map and the data at a point, counted in such terms.</summary>
    private const double CostOfPoint = 2500;

    [TestCaseSource(typeof(ReferenceHistory), nameof(ReferenceHistory.Names))]
    public void OracleReproducesTheHistory(string name)
    {
        ProblemFile file = ReferenceHistory.Problem(name);
        AdaptiveOptions options = file.Options;
        var space = new ScalarSpace(file.Problem.Domain, file.SpaceOptions);
        double points = space.Grids.GaussPoints(0) * space.Grids.GaussPoints(1) * space.Grids.GaussPoints(2);
        double cellCost = points * (points * points + CostOfPoint);
        foreach (StepRecord expected in ReferenceHistory.Rows(name)
            .TakeWhile(row => row.Step <= 2 || row.Cells * cellCost <= Budget))
        {
            var estimate = new ScalarEstimate(
                file.Problem, space, new ScalarSystem(file.Problem, space).Solve(), options.Estimator.Jumps);
            double[] indicators = estimate.Indicators(options.Estimator.Kind);
            int[] marked = ScalarEstimate.Mark(indicators, options.Marking, options.Theta);
            var actual = new StepRecord
            {
                Step = expected.Step,
                Levels = space.Levels,
                Cells = space.Cells.Length,
                Dofs = space.Dofs,
                H1Error = estimate.H1Error,
                L2Error = estimate.L2Error,
                Estimator = ScalarEstimate.Total(indicators),
                Marked = marked.Length,
            };
            ReferenceHistory.AssertSame(actual, expected, direct: true);
            var cells = options.Estimator.Kind == EstimatorKind.Cells ? marked.Select(n => space.Cells[n])
                : space.CellsOf(marked);
            space = space.Refine(cells, options.Admissibility);
        }
    }
}
