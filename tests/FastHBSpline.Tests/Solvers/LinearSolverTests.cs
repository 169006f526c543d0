using FastHBSpline.Solvers;
using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.Solvers;

public sealed class LinearSolverTests
{
    private static readonly Space Square = Systems.Corner(2);

    [Test]
    public void AutoLooksForNoLibraryUntilTheManagedSolversHaveFailed([Values(3, 40)] int side)
    {
        var asked = new List<Backend>();
        var auto = new AutoChoice(Matrices.Grid(side), 3, backend => { asked.Add(backend); return true; });
        Assert.That(auto.Next([])?.Backend, Is.EqualTo(side == 3 ? Backend.CSparse : Backend.Iterative));
        Assert.That(asked, Is.All.EqualTo(Backend.CSparse));
    }

    [TestCase(SolverFailure.NotConverged, 0, true, Backend.Cholmod, true)]
    [TestCase(SolverFailure.NotConverged, 0, false, Backend.CSparse, true)]
    [TestCase(SolverFailure.NotConverged, 0.5, true, Backend.Umfpack, false)]
    [TestCase(SolverFailure.Indefinite, 0, true, Backend.Umfpack, false)]
    [TestCase(SolverFailure.Indefinite, 0, false, Backend.CSparse, false)]
    public void AutoFallsBackBySymmetryAndWhatIsInstalled(SolverFailure failure, double skew, bool native, Backend next,
        bool cholesky)
    {
        var auto = new AutoChoice(Matrices.Grid(45, 4, skew), 2, backend => native || backend == Backend.CSparse);
        Assert.That(auto.Next([])?.Backend, Is.EqualTo(Backend.Iterative));
        Assert.That(auto.Next([new SolverException(failure, "")]), Is.EqualTo(new Method(next, cholesky)));
    }

    [Test]
    public void AutoSaysThatItFellBackFromAStalledIteration()
    {
        Space space = Systems.Corner(2, options: new SpaceOptions { Cells = 32 });
        using LinearSystem system = Systems.Assemble(Systems.Poisson(space), space);
        SolveResult result = LinearSolver.Solve(system, new SolverOptions { MaxIterations = 2 });
        Assert.That(result.Residual, Is.LessThan(1e-11));
        Assert.That(result.Warnings.Single(), Does.Contain($"fell back to {result.Solver}").And.Contain("iterative"));
    }

    [Test]
    public void WhenTheFallBackDoesNotFitBothCausesAreNamed()
    {
        var stalls = new Candidate("first", _ => new Scaled(Matrices.Grid(4), 0.5));
        var tooLarge = new Candidate("second", _ => throw SolverErrors.OutOfMemory("second"));
        using var solver = new CheckedSolver(
            Matrices.Grid(4), failures =>
                new[] { stalls, tooLarge, null }[failures.Count], new SolverOptions(), Execution.Default);
        SolverException thrown =
            Assert.Throws<SolverException>(() => solver.Solve(Matrices.RandomVector(16, 1), new double[16], default))!;
        Assert.That(thrown.Failure, Is.EqualTo(SolverFailure.NotConverged));
        Assert.That(thrown.Message, Does.Contain("first: ").And.Contain("second: the factor does not fit"));
    }

    [TestCase(1.0, null)]
    [TestCase(1 + 1e-6, null, Description = "Refinement repairs a slightly wrong factorisation.")]
    [TestCase(1.1, SolverFailure.NotConverged)]
    [TestCase(0.0, SolverFailure.NotConverged)]
    [TestCase(double.NaN, SolverFailure.NotFinite)]
    public void AUsersSolverIsHeldToTheSameCheck(double factor, SolverFailure? failure)
    {
        using LinearSystem system = Systems.Assemble(Systems.Poisson(Square), Square);
        SolveResult Solve() => LinearSolver.Solve(system, new SolverOptions { Custom = new ScaledSolver(factor) });
        if (failure is null)
            Assert.That(Solve(), Has.Property("Solver").EqualTo("scaled").And.Property("Residual").LessThan(1e-10));
        else Assert.That(Assert.Throws<SolverException>(() => Solve())!.Failure, Is.EqualTo(failure));
    }

    [Test]
    public void AToleranceBelowRoundingIsMetAsFarAsItCanBe()
    {
        using LinearSystem system = Systems.Assemble(Systems.Poisson(Square), Square);
        SolveResult result = LinearSolver.Solve(system, new SolverOptions { Backend = Backend.CSparse, Tolerance = 1e-25 });
        Assert.That(result.Residual, Is.InRange(1e-18, 1e-13));
    }

    [Test]
    public void MisuseIsAnError()
    {
        using LinearSystem system = Systems.Assemble(Systems.Poisson(Square), Square);
        using LinearSystem advective = Systems.Assemble(Systems.Poisson(Square, advection: true), Square);
        using PreparedSystem prepared = LinearSolver.Prepare(system);
        Space other = Systems.Corner(2);
        Assert.Throws<ArgumentException>(() => prepared.Solve(new double[3]));
        Assert.Throws<ArgumentException>(() => prepared.Solve(new Solution(other, new double[other.Dofs])));
        Assert.Throws<ArgumentException>(() => prepared.Update(advective));
        system.Dispose();
        Assert.Throws<ObjectDisposedException>(() => prepared.Solve(new double[advective.Matrix.Rows]));
    }

    [Test]
    public void PetscWarnsOfAnOptionThatNothingRead()
    {
        Prerequisites.Require(LinearSolver.Backends()[^1].IsAvailable, "The PETSc shim is not built.");
        using LinearSystem system = Systems.Assemble(Systems.Poisson(Square), Square);
        SolveResult result = LinearSolver.Solve(system,
            new SolverOptions { Backend = Backend.Petsc, PetscOptions = "-pc_type sor -ksp_typo cg" });
        Assert.That(result.Solver, Is.EqualTo("petsc/cg/sor"));
        Assert.That(result.Warnings.Single(), Does.Contain("-ksp_typo").And.Not.Contain("-pc_type"));
    }

    [Test]
    public void AFactorisationThatIsCancelledMidwayIsLeftToEndAlone()
    {
        Space space = Systems.Corner(3, 0, options: new SpaceOptions { Cells = 13, Degree = 3 });
        using LinearSystem system = Systems.Assemble(Systems.Poisson(space), space);
        using var stop = new CancellationTokenSource();
        using var solver = new Blocking(system.Matrix, stop);
        Assert.Catch<OperationCanceledException>(() => solver.Open(system.Matrix, stop.Token));
        Assert.That(solver.Released.Task.IsCompleted, Is.False, "its memory is still in use");
        solver.MayEnd.SetResult();
        Assert.That(solver.Released.Task.Wait(TimeSpan.FromMinutes(1)), Is.True);
    }

    private sealed class ScaledSolver(double factor) : ILinearSolver
    {
        public string Name => "scaled";

        public IPreparedSolver Prepare(LinearSystem system, CancellationToken cancellation) => new Scaled(system.Matrix, factor);
    }

    /// <summary>Gives the right answer times a factor.</summary>
    private sealed class Scaled(CsrMatrix matrix, double factor) : IPreparedSolver
    {
        private readonly IPreparedSolver exact =
            BackendCatalog.Factorize(Backend.CSparse, matrix, true, new(), Execution.Default, default);

        public int Solve(ReadOnlySpan<double> load, Span<double> unknowns, CancellationToken cancellation)
        {
            exact.Solve(load, unknowns, cancellation);
            foreach (ref double unknown in unknowns) unknown *= factor;
            return 0;
        }

        public void Dispose() => exact.Dispose();
    }

    /// <summary>Is cancelled during its factorisation, and like a native one takes no notice.</summary>
    private sealed class Blocking(CsrMatrix matrix, CancellationTokenSource stop)
        : FastHBSpline.Solvers.Direct.DirectSolver("blocking", matrix, Execution.Default)
    {
        public TaskCompletionSource MayEnd { get; } = new();

        public TaskCompletionSource Released { get; } = new();

        protected override void Load(CsrMatrix matrix, double[] scale) { }

        protected override double Analyze() => 0;

        protected override void Factorize(CancellationToken cancellation)
        {
            stop.Cancel();
            MayEnd.Task.Wait(TimeSpan.FromMinutes(1), CancellationToken.None);
        }

        protected override void Substitute(double[] load, double[] unknowns) => throw new NotSupportedException();

        protected override void Release() => Released.SetResult();
    }
}
