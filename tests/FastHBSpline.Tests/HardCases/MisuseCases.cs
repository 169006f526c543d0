using FastHBSpline.Tests.Properties;
using static FastHBSpline.Tests.HardCases.Runs;

namespace FastHBSpline.Tests.HardCases;

/// <summary>Callbacks that throw, and calls that make no sense: an error each time, and nothing is damaged.</summary>
[Parallelizable(ParallelScope.All)]
public class MisuseCases
{
    private static readonly Problem Poisson = new(UnitBox(2)) { Source = 1 };

    [Test]
    public void ACallbacksExceptionArrivesAsItIs(
        [Values("source", "diffusion", "dirichlet", "neumann", "exact")] string where, [Values(1, 4)] int threads)
    {
        var thrown = new TimeoutException();
        bool broken = true;
        Field FieldFor(string name) => Field.From((x, y) => broken && name == where && x > 0.7 ? throw thrown : 1 + x * y);
        var problem = new Problem(UnitBox(2))
        {
            Source = FieldFor("source"),
            Diffusion = FieldFor("diffusion"),
            Exact = FieldFor("exact"),
            Boundaries = [BoundaryCondition.Dirichlet(FieldFor("dirichlet"), 1, 3),
                BoundaryCondition.Neumann(FieldFor("neumann"), 2)],
        };
        Space space = Space.Create(problem.Domain, new SpaceOptions { Cells = 40 }).RefineBox([(0.5, 1), (0, 0.5)]);
        var zero = new Solution(space, new double[space.Dofs]);
        using Assembler assembler = new(new Execution { Threads = threads }), fresh = new();
        ErrorEstimate Estimate(Assembler with)
        {
            using LinearSystem system = with.Assemble(problem, space);
            return Estimator.Estimate(system, zero);
        }

        Assert.That(Assert.Throws<TimeoutException>(() => Estimate(assembler)), Is.SameAs(thrown));
        broken = false;
        BitAssert.Same(Estimate(assembler), Estimate(fresh));
    }

    /// <summary>Not even an exception of a kind that would end a run quietly, if the library had thrown it.</summary>
    [Test]
    public void ACallbacksExceptionInALaterStepIsNotSwallowed([Values] bool cancellation)
    {
        Exception thrown = cancellation ? new OperationCanceledException() : new TimeoutException();
        AdaptiveState? last = null;
        bool broken = true;
        Problem problem =
            Poisson with { Source = Field.From((x, _) => broken && last?.History.Count == 2 ? throw thrown : 1 + x) };
        var options = new AdaptiveOptions { MaxSteps = 4, OnStep = state => last = state };
        Assert.That(Assert.Catch(() => Run(problem, options: options)), Is.SameAs(thrown));

        broken = false;
        BitAssert.Same(Adaptive.Resume(last!, options).Last.Estimate, Run(problem, options: options).Last.Estimate);
    }

    [Test]
    public void CancellationKeepsTheLastWholeStep()
    {
        using var source = new CancellationTokenSource();
        var options = new AdaptiveOptions { OnStep = state => { if (state.History.Count == 2) source.Cancel(); } };
        AdaptiveResult result = Adaptive.Solve(Poisson, Space.Create(Poisson.Domain), options, cancellation: source.Token);
        Assert.That((result.StopReason, result.History.Count), Is.EqualTo((StopReason.Cancelled, 2)));
        Assert.Catch<OperationCanceledException>(
            () => Adaptive.Solve(Poisson, Space.Create(Poisson.Domain), cancellation: source.Token));
    }

    [Test]
    public void WrongLengthsAndNumbersAreErrors()
    {
        Space space = Space.Create(Poisson.Domain);
        using var assembler = new Assembler();
        using LinearSystem system = assembler.Assemble(Poisson, space);
        double[] vector = new double[system.Matrix.Rows];
        AllThrow<ArgumentException>(
            () => _ = new Solution(space, new double[space.Dofs + 1]),
            () => _ = new Solution(space, [.. Enumerable.Repeat(double.NaN, space.Dofs)]),
            () => system.ToSolution(new double[space.Dofs]),
            () => system.Matrix.Multiply(vector, new double[1]),
            () => system.Matrix.Multiply(vector, vector),
            () => Marks.OfFunctions(space, [space.Dofs]),
            () => Marks.OfCells(space, [-1]),
            () => space.ParametricBox(new Cell(1, 0, 2, 0, 0)),
            () => space.ParametricBox(new Cell(2, 0, 0, 0, 0)));
        AllThrow<InvalidInputException>(
            () => space.RefineBox([(0, 1)]),
            () => space.RefineBox([(0, 1), (0, double.NaN)]),
            () => space.RefineBox([(0, 1), (0, 1)], patch: 2),
            () => space.Refine(Marks.OfCells(space, [0]), admissibility: 1),
            () => Space.Create(Poisson.Domain, new SpaceOptions { Degree = new(2, 2, 2) }),
            () => Space.Create(Poisson.Domain, new SpaceOptions { Regularity = 2 }),
            () => Run(Poisson, options: new AdaptiveOptions { Theta = double.NaN }));
    }

    [Test]
    public void ThingsOfAnotherSpaceAreErrors()
    {
        // The two have the same size, so a check of lengths would not do.
        Space space = Space.Create(Poisson.Domain, new SpaceOptions { Cells = new(2, 3) });
        Space other = Space.Create(Poisson.Domain, new SpaceOptions { Cells = new(3, 2) });
        var foreign = new Solution(other, new double[other.Dofs]);
        using var assembler = new Assembler();
        using LinearSystem system = assembler.Assemble(Poisson, space);
        AllThrow<ArgumentException>(
            () => Estimator.Estimate(system, foreign),
            () => system.ToUnknowns(foreign),
            () => LinearSolver.Solve(system, start: foreign),
            () => foreign.TransferTo(space),
            () => foreign.TransferTo(other.RefineBox([(0, 1), (0, 1)])).TransferTo(other),
            () => space.Refine(Marks.OfCells(other, [0])),
            () => assembler.Assemble(new Problem(UnitBox(3)), space));
    }

    [Test]
    public void DisposedThingsAreErrors()
    {
        Space space = Space.Create(Poisson.Domain);
        var assembler = new Assembler();
        LinearSystem system = assembler.Assemble(Poisson, space), survivor = assembler.Assemble(Poisson, space);
        (CsrMatrix matrix, Solution solution) = (system.Matrix, LinearSolver.Solve(system).Solution);
        system.Dispose();
        system.Dispose();
        AllThrow<ObjectDisposedException>(
            () => _ = system.Load,
            () => _ = matrix.Values,
            () => matrix.Multiply(new double[matrix.Rows], new double[matrix.Rows]),
            () => LinearSolver.Solve(system),
            () => Estimator.Estimate(system, solution),
            () => assembler.Reassemble(system, Poisson));
        assembler.Dispose();
        AllThrow<ObjectDisposedException>(() => assembler.Assemble(Poisson, space), () => assembler.AssembleMass(space));

        BitAssert.Same(LinearSolver.Solve(survivor).Solution.Coefficients, solution.Coefficients, "solutions");
        Assert.That(Estimator.Estimate(survivor, solution).Total, Is.Positive);
        survivor.Dispose();
    }

    private static void AllThrow<T>(params Action[] calls)
        where T : Exception
    {
        foreach (var (n, call) in calls.Index()) Assert.That(call, Throws.InstanceOf<T>(), $"Call {n + 1}");
    }
}
