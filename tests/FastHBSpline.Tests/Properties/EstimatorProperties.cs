using System.Collections.Concurrent;
using FastHBSpline.Tests.Oracle;

namespace FastHBSpline.Tests.Properties;

/// <summary>
/// The estimator and the marking against the oracle, and what the sweep that they share with assembly promises.
/// </summary>
[Parallelizable(ParallelScope.All)]
[Category("Kernel")]
public class EstimatorProperties
{
    private readonly Assembler assembler = new();

    private static IEnumerable<int> Seeds => RandomCase.Seeds(72);

    private static IEnumerable<int> FewSeeds => RandomCase.Seeds(36);

    [OneTimeTearDown]
    public void ReleaseMemory() => assembler.Dispose();

    [TestCaseSource(nameof(Seeds))]
    public void EstimatesAreTheOracles(int seed)
    {
        var random = new Random(seed + 4000);
        Twin twin = RandomCase.Create(seed, random);
        using LinearSystem system = assembler.Assemble(RandomProblem.Create(random, twin.Space.Domain), twin.Space);
        OracleAssert.SameEstimates(twin, system, twin.RandomFunction(random), jumps: seed % 5 > 0);
    }

    [Test]
    public void JumpsAcrossTheSeamOfARingAreTheOracles([Values] Basis basis)
    {
        var random = new Random(1);
        Twin twin = Twin.Create(Domain.AnnulusSector(1, 2, 360), new SpaceOptions { Basis = basis })
            .RefineBox((0.1, 0.9), (0, 0.2)).RefineBox((0.6, 1), (0, 0.1)).RefineAtRandom(random, 2, 150);
        using LinearSystem system = assembler.Assemble(RandomProblem.Create(random, twin.Space.Domain), twin.Space);
        OracleAssert.SameEstimates(twin, system, twin.RandomFunction(random));
    }

    [Test]
    public void MarksAreTheOracles([Values] Marking strategy, [Values] EstimatorKind kind, [Values(0.1, 0.5, 0.9)] double theta)
    {
        // The symmetry of the problem makes ties, which Dörfler marking must not split.
        var problem = new Problem(Domain.Box((-1, 1), (-1, 1))) { Source = "exp(-9*(x^2 + y^2))" };
        Space space = Space.Create(problem.Domain, new SpaceOptions { Cells = 8 }).RefineBox([(0.25, 0.75), (0.25, 0.75)]);
        using LinearSystem system = assembler.Assemble(problem, space);
        ErrorEstimate estimate = Estimator.Estimate(
            system, LinearSolver.Solve(system).Solution, new EstimatorOptions { Kind = kind });
        Marks marks = estimate.Mark(strategy, theta);
        Assert.That(Enumerable.Range(0, marks.Flags.Length).Where(n => marks.Flags[n]),
            Is.EqualTo(ScalarEstimate.Mark(estimate.Indicators.ToArray(), strategy, theta)));
        Assert.That(marks.Count % 4, Is.Zero);
    }

    [TestCaseSource(nameof(FewSeeds))]
    public void TheBudgetChangesNoBit(int seed)
    {
        var random = new Random(seed + 5000);
        Twin twin = RandomCase.Create(seed, random);
        Problem problem = RandomProblem.Create(random, twin.Space.Domain);
        Solution solution = twin.RandomFunction(random);
        using LinearSystem keeping = assembler.Assemble(problem, twin.Space);
        foreach (long budget in new[] { 0, 30_000 })
        {
            var execution = new Execution { EstimatorBudget = budget };
            using var thrifty = new Assembler(execution);
            using LinearSystem system = thrifty.Assemble(problem, twin.Space);
            BitAssert.Same(system, keeping);
            BitAssert.Same(Estimator.Estimate(system, solution, execution: execution), Estimator.Estimate(keeping, solution));
        }
    }

    [TestCaseSource(nameof(FewSeeds))]
    public void AStepEvaluatesTheSourceOnceAtEachGaussPoint(int seed)
    {
        var random = new Random(seed + 6000);
        Space space = RandomCase.Create(seed, random).Space;
        ConcurrentBag<(double, double, double)> calls = [];
        Field source = Field.From((x, y, z) =>
        {
            calls.Add((x, y, z));
            return 1 + x * y;
        });
        using LinearSystem system = assembler.Assemble(
            RandomProblem.Create(random, space.Domain) with { Source = source, Exact = "x" }, space);
        Estimator.Estimate(system, system.ToSolution(new double[system.Matrix.Rows]));

        long points = Enumerable.Range(0, space.Dimension)
            .Aggregate(space.CellCount, (count, k) => count * space.Options.Quadrature!.Value[k]);
        Assert.That(calls, Has.Count.EqualTo(points));
        Assert.That(calls.Distinct().Count(), Is.EqualTo(points));
    }

    /// <summary>
    /// A callback has no exact derivative, so div A and the gradient of the exact solution come from differences.
    /// </summary>
    [TestCaseSource(nameof(FewSeeds))]
    public void CallbacksGiveTheEstimateOfExpressions(int seed)
    {
        var random = new Random(seed + 7000);
        Twin twin = RandomCase.Create(seed, random);
        var written = new Problem(twin.Space.Domain) { Diffusion = "2 + sin(x + 2*y)", Source = "x*y", Exact = "cos(x - y)" };
        Problem called = written with
        {
            Diffusion = Field.From((x, y) => 2 + Math.Sin(x + 2 * y)),
            Source = Field.From((x, y) => x * y),
            Exact = Field.From((x, y) => Math.Cos(x - y)),
        };
        Solution solution = twin.RandomFunction(random);
        using LinearSystem first = assembler.Assemble(written, twin.Space), second = assembler.Assemble(called, twin.Space);
        ErrorEstimate expected = Estimator.Estimate(first, solution), actual = Estimator.Estimate(second, solution);
        Assert.That(actual.Indicators.ToArray(), Is.EqualTo(expected.Indicators.ToArray()).Within(1e-8 * expected.Total));
        Assert.That(actual.H1Error, Is.EqualTo(expected.H1Error!.Value).Within(1e-8 * expected.H1Error.Value));
    }
}
