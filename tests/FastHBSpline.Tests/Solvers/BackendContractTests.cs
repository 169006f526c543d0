using System.Runtime.InteropServices;
using FastHBSpline.Solvers.Native;
using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.Solvers;

/// <summary>What every back end promises. Where MKL is installed, the real PARDISO joins its double.</summary>
[TestFixtureSource(nameof(Names))]
public sealed class BackendContractTests(string name)
{
    private const string Double = "pardiso-double";
    private SolverOptions options = new();

    public static IEnumerable<string> Names =>
    [
        "auto", "iterative", "csparse", "cholmod", "umfpack", "petsc", Double,
        .. Mkl.Find(null).IsFound ? ["pardiso"] : Array.Empty<string>(),
    ];

    private bool IsDirect => options.Backend is not (Backend.Auto or Backend.Iterative or Backend.Petsc);

    private bool[] Advections => options.Backend == Backend.Cholmod ? [false] : [false, true];

    [OneTimeSetUp]
    public void RequireTheBackend()
    {
        options = name == Double
            ? new SolverOptions { Backend = Backend.Pardiso, MklPath = PardisoDouble.Path }
            : new SolverOptions { Backend = Enum.Parse<Backend>(name, ignoreCase: true) };
        BackendStatus? status = LinearSolver.Backends(options).SingleOrDefault(status => status.Backend == options.Backend);
        Prerequisites.Require(status is not { IsAvailable: false }, $"{name}: {status?.Detail}");
    }

    [Test]
    public void RecoversKnownUnknownsForManyLoads([Values(2, 3)] int dimension)
    {
        Space space = Systems.Corner(dimension);
        foreach (bool advection in Advections)
        {
            using LinearSystem system = Systems.Assemble(Systems.Poisson(space, advection), space);
            using PreparedSystem prepared = LinearSolver.Prepare(system, options);
            for (int seed = 0; seed < 3; seed++) AssertRecovers(prepared, system, seed);
        }
    }

    [TestCase(2, 25, 1.0)]
    [TestCase(3, 15, 1.0)]
    [TestCase(3, 15, 1e-6)]
    [TestCase(3, 3, 1e6)]
    public void KeepsALinearSolutionOnBadlyScaledRows(int dimension, int levels, double size)
    {
        Space space = Systems.Corner(dimension, levels, size);
        Field linear = Field.From((x, y) => 1 + (x + 2 * y) / size);
        var problem = new Problem(space.Domain) { Source = 0, Boundaries = [BoundaryCondition.Dirichlet(linear)] };
        using LinearSystem system = Systems.Assemble(problem, space);
        SolveResult result = LinearSolver.Solve(system, options);

        Assert.That(result.Warnings, Is.Empty);
        for (int level = 0; level <= levels; level++)
        {
            double t = 0.3 * Math.ScaleB(size, -level);
            double[] point = [.. Enumerable.Repeat(t, dimension)];
            Assert.That(result.Solution.Value(point), Is.EqualTo(linear.Evaluate(t, t)).Within(1e-7), $"level {level}");
        }
    }

    [Test]
    public void TakesNewCoefficientsOnTheSameSpace()
    {
        Space space = Systems.Corner(2);
        foreach (bool advection in Advections)
        {
            using var assembler = new Assembler();
            Problem problem = Systems.Poisson(space, advection);
            LinearSystem first = assembler.Assemble(problem, space);
            using PreparedSystem prepared = LinearSolver.Prepare(first, options);
            AssertRecovers(prepared, first, 1);

            using LinearSystem second = assembler.Reassemble(first, problem with { Diffusion = "1 + 9*x*y", Reaction = 5 });
            prepared.Update(second);
            AssertRecovers(prepared, second, 2);
        }
    }

    [Test]
    public void SolvesIndependentSystemsOnSeveralThreadsAtOnce()
    {
        Space space = Systems.Corner(2);
        Parallel.For(0, 12, new ParallelOptions { MaxDegreeOfParallelism = 4 }, k =>
        {
            using LinearSystem system = Systems.Assemble(Systems.Poisson(space) with { Reaction = k }, space);
            using PreparedSystem prepared = LinearSolver.Prepare(system, options);
            AssertRecovers(prepared, system, k);
        });
    }

    [Test]
    public void AZeroLoadOrASystemWithoutRowsGivesZero([Values(1, 4)] int cells)
    {
        Space space = Systems.Corner(2, 0, options: new SpaceOptions { Degree = 1, Cells = cells });
        using LinearSystem system = Systems.Assemble(new Problem(space.Domain) { Source = 0 }, space);
        var start = new Solution(space, Matrices.RandomVector(space.Dofs, 1));
        Assert.That(LinearSolver.Solve(system, options, start).Solution.Coefficients.ToArray(), Is.All.Zero);
    }

    [Test]
    public void RefusesWhatIsNotFinite([Values(double.NaN, double.PositiveInfinity)] double value)
    {
        Space space = Systems.Corner(2);
        using LinearSystem system = Systems.Assemble(Systems.Poisson(space), space);
        double[] load = system.Load.ToArray();
        load[3] = value;
        using (PreparedSystem prepared = LinearSolver.Prepare(system, options))
            AssertFails(() => prepared.Solve(load), "the load", SolverFailure.NotFinite);

        system.WritableValues()[1] = value;
        AssertFails(() => LinearSolver.Solve(system, options), "the matrix", SolverFailure.NotFinite);
    }

    [Test]
    public void RefusesASingularMatrix()
    {
        // One Gauss point in a cell cannot see all quadratic splines.
        Space space = Systems.Corner(3, 0, options: new SpaceOptions { Cells = 3, Quadrature = 1 });
        var problem = new Problem(space.Domain) { Source = "exp(x + 2*y*z)", Boundaries = [BoundaryCondition.Dirichlet(0, 1)] };
        using LinearSystem system = Systems.Assemble(problem, space);
        double[] load = Matrices.RandomVector(system.Matrix.Rows, 1);
        AssertFails(() =>
        {
            using PreparedSystem prepared = LinearSolver.Prepare(system, options);
            Assert.That(IsDirect, Is.False, "a factorisation notices it whatever the load");
            prepared.Solve(load);
        }, "", SolverFailure.Singular, SolverFailure.Indefinite, SolverFailure.NotConverged);
    }

    [Test]
    public void AnIndefiniteMatrixIsRefusedOrSolvedByLu()
    {
        Space space = Systems.Corner(2);
        using LinearSystem system = Systems.Assemble(Systems.Poisson(space) with { Reaction = -60 }, space);
        if (options.Backend is Backend.Auto or Backend.Umfpack)
        {
            using PreparedSystem prepared = LinearSolver.Prepare(system, options);
            Assert.That(AssertRecovers(prepared, system, 1).Warnings, Has.Exactly(name == "auto" ? 1 : 0).Contains("fell back"));
        }
        else
        {
            AssertFails(() => LinearSolver.Solve(system, options), "umfpack", SolverFailure.Indefinite);
        }
    }

    [Test]
    public void AnAnswerIsConvergedOrNotReturned()
    {
        Space space = Systems.Corner(2);
        using LinearSystem system = Systems.Assemble(Systems.Poisson(space) with { Diffusion = "exp(5*x*y)" }, space);
        SolverOptions hurried = options with { MaxIterations = 1 };
        if (options.Backend is Backend.Iterative or Backend.Petsc)
            AssertFails(() => LinearSolver.Solve(system, hurried), "solver.max_iterations", SolverFailure.NotConverged);
        else
            Assert.That(LinearSolver.Solve(system, hurried).Residual, Is.LessThan(1e-12));
    }

    [Test]
    public void PredictsThatItWillNotFitInMemory()
    {
        Space space = Systems.Corner(3);
        using LinearSystem system = Systems.Assemble(Systems.Poisson(space), space);
        var tight = new Execution { MemoryLimit = 12L * system.Matrix.Nonzeros + 1 };
        Assert.That(() => LinearSolver.Solve(system, options, execution: tight),
            Throws.TypeOf<ResourceLimitException>().With.Message.Contains("memory"));
    }

    [Test]
    public void StaysUsableAfterACancellationAndNotAfterDisposal()
    {
        Space space = Systems.Corner(2);
        using LinearSystem system = Systems.Assemble(Systems.Poisson(space), space);
        PreparedSystem prepared = LinearSolver.Prepare(system, options);
        var cancelled = new CancellationToken(canceled: true);
        Assert.Catch<OperationCanceledException>(() => prepared.Solve(cancellation: cancelled));
        Assert.Catch<OperationCanceledException>(() => prepared.Update(system, cancelled));
        AssertRecovers(prepared, system, 1);

        prepared.Dispose();
        Assert.Throws<ObjectDisposedException>(() => prepared.Solve());
    }

    [Test]
    [NonParallelizable]
    public void AThousandSolvesAndAsManyFailuresLeaveMemoryFlat()
    {
        Space space = Systems.Corner(2, 1, options: new SpaceOptions { Cells = 4 });
        using LinearSystem good = Systems.Assemble(Systems.Poisson(space), space);
        using LinearSystem bad = Systems.Assemble(Systems.Poisson(space) with { Reaction = -60 }, space);
        var serial = new Execution { Threads = 1 };
        long BytesInUseAfter(int solves)
        {
            for (int k = 0; k < solves; k++)
            {
                LinearSolver.Solve(good, options, execution: serial);
                try
                {
                    LinearSolver.Solve(bad, options, execution: serial);
                }
                catch (SolverException)
                {
                    // Whether it fails is another test's concern.
                }
            }

            return GC.GetTotalMemory(forceFullCollection: true) + MallocBytes();
        }

        // The least of several rounds, because the JIT compiler allocates too. A lost copy of the matrix is 4 kB a solve.
        long[] inUse = [BytesInUseAfter(50), .. Enumerable.Range(0, 5).Select(_ => BytesInUseAfter(200))];
        Assert.That(inUse.Zip(inUse[1..], (before, after) => after - before).Min(), Is.LessThan(200 * 256));
    }

    /// <summary>
    /// What glibc has handed out, from its heaps and in mappings of their own. Elsewhere only the managed heap counts.
    /// </summary>
    private static unsafe long MallocBytes()
    {
        if (!NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "mallinfo2", out nint address)) return 0;
        MallocInfo info = ((delegate* unmanaged<MallocInfo>)address)();
        return info.Fields[4] + info.Fields[7];
    }

    private static SolveResult AssertRecovers(PreparedSystem prepared, LinearSystem system, int seed)
    {
        double[] expected = Matrices.RandomVector(system.Matrix.Rows, seed);
        SolveResult result = prepared.Solve(system.Matrix.Times(expected));
        Assert.That(system.ToUnknowns(result.Solution), Is.EqualTo(expected).Within(1e-6));
        Assert.That(result.Residual, Is.LessThanOrEqualTo(2e-10));
        return result;
    }

    private static void AssertFails(Action solve, string inMessage, params SolverFailure[] failures)
    {
        SolverException thrown = Assert.Throws<SolverException>(() => solve())!;
        Assert.That(failures, Does.Contain(thrown.Failure), thrown.Message);
        Assert.That(thrown.Message, Does.Contain(inMessage));
    }

    private unsafe struct MallocInfo
    {
        public fixed long Fields[10];
    }
}
