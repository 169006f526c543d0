using FastHBSpline.Tests.Properties;
using static FastHBSpline.Tests.HardCases.Runs;

namespace FastHBSpline.Tests.HardCases;

/// <summary>Meshes that have broken other spline codes.</summary>
[Parallelizable(ParallelScope.All)]
public class MeshCases
{
    private const string Linear = "1 + x + 2*y";

    [Test]
    public void ADeepCornerCostsWhatItsUnknownsDo([Values(2, 3)] int dimension, [Values] Basis basis, [Values(0, 1)] int corner)
    {
        int times = dimension == 2 ? 25 : 15;
        var problem = new Problem(UnitBox(dimension)) { Exact = Linear };
        Space space = Space.Create(problem.Domain, new SpaceOptions { Degree = 2, Cells = 4, Basis = basis });
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int level = 0; level < times; level++)
        {
            double size = Math.ScaleB(0.5, -level);
            space = space.RefineBox([.. Enumerable.Repeat(corner == 0 ? (0, size) : (1 - size, 1.0), dimension)]);
        }

        AdaptiveResult result = Adaptive.Solve(
            problem, space, new AdaptiveOptions { MaxSteps = 1, Execution = new Execution { Threads = 1 } });
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        // Each level splits 2^d cells, and trades 2^d functions for 4^d.
        int added = (1 << 2 * dimension) - (1 << dimension);
        Assert.That(space.Levels, Is.EqualTo(times + 1));
        Assert.That(space.CellCount, Is.EqualTo(Math.Pow(4, dimension) + times * added));
        Assert.That(space.Dofs, Is.EqualTo(Math.Pow(6, dimension) + times * added));
        Assert.That(allocated, Is.LessThan(150e6));
        AssertExact(result);
        double near = Math.Abs(corner - Math.ScaleB(0.3, -times));
        Assert.That(result.Solution.Value([.. Enumerable.Repeat(near, dimension)]), Is.EqualTo(1 + 3 * near).Within(1e-11));
    }

    [Test]
    public void TheFinestPossibleLevelEndsARunCleanly()
    {
        var problem = new Problem(Domain.LShape()) { Source = 0, Exact = "(x^2+y^2)^0.001" };
        AdaptiveResult result = Run(
            problem, new SpaceOptions { Degree = 1, Split = 16 }, new AdaptiveOptions { MaxSteps = 50, Theta = 0.99 });
        Assert.That(result.StopReason, Is.EqualTo(StopReason.ResourceLimit));
        Assert.That(result.Message, Does.Contain("2^40"));
        Assert.That(result.Solution.Space.Levels, Is.EqualTo(10));
    }

    [Test]
    public void SplitCellsThatBringNoFunction([Values] Basis basis)
    {
        Twin twin = Twin.Create(UnitBox(2), new SpaceOptions { Degree = 3, Cells = 8, Basis = basis })
            .RefineBox((0.38, 0.49), (0.51, 0.62)).RefineBox((0.38, 0.43), (0.51, 0.56));
        Assert.That((twin.Space.Levels, twin.Space.CellCount, twin.Space.Dofs), Is.EqualTo((3, 70L, 121)));

        var problem = new Problem(twin.Space.Domain) { Diffusion = "1 + x*y", Exact = "sin(3*x) * exp(y)" };
        using var assembler = new Assembler();
        using LinearSystem system = assembler.Assemble(problem, twin.Space);
        OracleAssert.SameSystem(twin, system);
        OracleAssert.SameEstimates(twin, system, twin.RandomFunction(new Random(1)));

        AdaptiveResult result = OneStep(problem, twin.Space);
        Assert.That(result.Solution.Value(0.4, 0.52), Is.EqualTo(Math.Sin(1.2) * Math.Exp(0.52)).Within(1e-3));
        string path = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName() + ".vtu");
        try
        {
            VtkFile.Write(path, result.Solution, problem, result.Last.Estimate);
            Assert.That(File.ReadAllText(path), Does.Contain("NumberOfCells=\"70\""));
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Test]
    public void ABoxOnGridLinesSplitsOnlyTheCellsInside([Values(0, 1e-16, -1e-16, 3e-13, -3e-13, 1e-10, -1e-10)] double error)
    {
        Space space = Space.Create(UnitBox(2), new SpaceOptions { Cells = 4 })
            .RefineBox([(0.25 - error, 1 + error), (0 - error, 0.5 + error)]);
        Assert.That(space.CellCount, Is.EqualTo(16 + 3 * 6));
    }

    [Test]
    public void ABoxWrittenWithDecimalsOfThirdsSplitsOnlyTheCellsInside() => Assert.That(
        Space.Create(UnitBox(2), new SpaceOptions { Cells = 3 })
        .RefineBox([(0.33333333, 0.66666667), (0.1 + 0.2, 1.0 / 3)]).CellCount, Is.EqualTo(12));

    [Test]
    public void HalfOfADirichletSideRefined([Values(2, 3)] int dimension, [Values] Basis basis, [Values(2, 3)] int degree)
    {
        Space space = Space.Create(
            UnitBox(dimension), new SpaceOptions { Degree = degree, Cells = dimension == 2 ? 4 : 2, Basis = basis });
        for (int level = 0; level < 3; level++)
            space = space.RefineBox(new[] { (0, Math.ScaleB(0.25, -level)), (0.0, 0.5), (0, 1) }[..dimension]);
        Assert.That(space.Levels, Is.EqualTo(4));
        AssertExact(OneStep(new Problem(space.Domain) { Exact = Linear }, space));
    }

    [Test]
    public void OneCellWithNoFreeUnknown(
        [Values(2, 3)] int dimension, [Values(Backend.Auto, Backend.CSparse, Backend.Iterative)] Backend backend)
    {
        var problem = new Problem(UnitBox(dimension)) { Exact = Linear };
        AdaptiveResult result = OneStep(
            problem, Space.Create(problem.Domain, new SpaceOptions { Degree = 1, Cells = 1 }), backend);
        AssertExact(result);
        Assert.That(result.History[0].Nonzeros, Is.Zero);
    }

    [Test]
    public void OneCellWithNoFreeUnknownIsRefinedIfItIsNotEnough([Values("sin(3*x) * y", "x^2 - y^2")] string exact)
    {
        // The second solution leaves no residual on that cell: all of its error is in the Dirichlet data.
        AdaptiveResult result = Run(new Problem(UnitBox(2)) { Exact = exact }, new SpaceOptions { Degree = 1, Cells = 1 },
            new AdaptiveOptions { MaxDofs = 300 });
        Assert.That(result.StopReason, Is.EqualTo(StopReason.MaxDofs));
        Assert.That(result.History[^1].H1Error, Is.LessThan(0.1));
    }
}
