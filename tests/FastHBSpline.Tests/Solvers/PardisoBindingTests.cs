using FastHBSpline.Solvers;

namespace FastHBSpline.Tests.Solvers;

/// <summary>What only the double can show: the calls that cross the binary interface, and each error code.</summary>
public sealed class PardisoBindingTests
{
    private int handlesBefore;

    [SetUp]
    public void Reset()
    {
        PardisoDouble.Reset();
        handlesBefore = PardisoDouble.OpenHandles;
    }

    [TearDown]
    public void KeptTheContractAndReleasedItsHandle()
    {
        if (TestContext.CurrentContext.Result.Outcome.Status == NUnit.Framework.Interfaces.TestStatus.Skipped) return;
        (string, int) state = (PardisoDouble.Breach, PardisoDouble.OpenHandles);
        PardisoDouble.Reset();
        Assert.That(state, Is.EqualTo(("", handlesBefore)));
    }

    [Test]
    public void OrdersOnceAndRunsThePhasesInTurnOnTheCallersThreadCount([Values(0, 0.5)] double skew)
    {
        CsrMatrix updated = Matrices.Grid(5, 7, skew);
        double[] expected = Matrices.RandomVector(25, 1), x = new double[25];
        using (IPreparedSolver solver = Factorize(Matrices.Grid(5, 4, skew)))
        {
            Assert.That(solver.TryUpdate(updated, default), Is.True);
            solver.Solve(updated.Times(expected), x, default);
        }

        Assert.That(x, Is.EqualTo(expected).Within(1e-13));

        // The solve after each factorisation is the test for singularity.
        Assert.That(PardisoDouble.Calls, Is.EqualTo("11/3 22/3 33/3 22/3 33/3 33/3 -1/3"));
    }

    [TestCase(11, -1, 0, SolverFailure.BackendError, "inconsistent input")]
    [TestCase(11, -3, 0, SolverFailure.BackendError, "order")]
    [TestCase(11, -6, 0.5, SolverFailure.BackendError, "order")]
    [TestCase(11, -12, 0, SolverFailure.BackendError, "64-bit")]
    [TestCase(22, -4, 0, SolverFailure.Indefinite, "not positive definite")]
    [TestCase(22, -4, 0.5, SolverFailure.Singular, "singular")]
    [TestCase(22, -5, 0, SolverFailure.BackendError, "internal")]
    [TestCase(22, -7, 0, SolverFailure.Singular, "singular")]
    [TestCase(33, -11, 0, SolverFailure.BackendError, "out-of-core")]
    public void NamesTheCauseOfAnError(int phase, int error, double skew, SolverFailure failure, string cause)
    {
        PardisoDouble.Reset(phase, error);
        SolverException thrown = Assert.Throws<SolverException>(() => Factorize(Matrices.Grid(3, 4, skew)))!;
        Assert.That(thrown.Failure, Is.EqualTo(failure));
        Assert.That(thrown.Message, Does.Contain(cause));
    }

    [TestCase(11, -2, "memory")]
    [TestCase(22, -2, "memory")]
    [TestCase(22, -9, "memory")]
    [TestCase(11, -8, "indices")]
    public void ReportsAFactorThatIsTooLargeAsALimit(int phase, int error, string cause)
    {
        PardisoDouble.Reset(phase, error);
        Assert.That(() => Factorize(Matrices.Grid(3)), Throws.TypeOf<ResourceLimitException>().With.Message.Contains(cause));
    }

    [Test]
    public void BelievesThePredictedMemoryAndDoesNotFactorize()
    {
        // The double's factor is dense: 400² entries take 1.3 MB, and the matrix 0.02 MB.
        Assert.That(() => Factorize(Matrices.Grid(20), memoryLimit: 1_000_000), Throws.TypeOf<ResourceLimitException>());
        Assert.That(PardisoDouble.Calls, Is.EqualTo("11/3 -1/3"));
    }

    private static IPreparedSolver Factorize(CsrMatrix matrix, long? memoryLimit = null) => BackendCatalog.Factorize(
        Backend.Pardiso, matrix, matrix.IsSymmetric, new SolverOptions { MklPath = PardisoDouble.Path },
        new Execution { Threads = 3, MemoryLimit = memoryLimit }, default);
}
