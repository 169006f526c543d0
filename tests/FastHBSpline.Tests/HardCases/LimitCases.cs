using static FastHBSpline.Tests.HardCases.Runs;

namespace FastHBSpline.Tests.HardCases;

/// <summary>What does not fit is refused before its memory is taken.</summary>
public class LimitCases
{
    [TestCase(3, 100_000)]
    [TestCase(3, 1 << 22)]
    [TestCase(2, 1 << 16)]
    [TestCase(2, int.MaxValue)]
    public void TooManyCellsAreRefusedWithoutAllocating(int dimension, int cells) => AssertRefusedCheaply(
        () => Space.Create(UnitBox(dimension), new SpaceOptions { Cells = cells }), "limit");

    [Test]
    public void ARefinementToTooManyCellsIsRefusedWithoutAllocating()
    {
        Space space = Space.Create(UnitBox(3), new SpaceOptions { Cells = 64, Split = 16 });
        AssertRefusedCheaply(() => space.RefineBox([(0, 1), (0, 1), (0, 1)]), "limit");
    }

    [TestCase(400, 3, 1L << 30)]
    [TestCase(60, 4, 500L << 20)]
    public void ASystemTooLargeForTheMemoryIsRefusedWithoutAllocating(int cells, int degree, long limit)
    {
        var problem = new Problem(UnitBox(3)) { Source = 1 };
        Space space = Space.Create(problem.Domain, new SpaceOptions { Cells = cells, Degree = degree });
        using var assembler = new Assembler(new Execution { MemoryLimit = limit, Threads = 1 });
        AssertRefusedCheaply(() => assembler.Assemble(problem, space), "memory");
    }

    [Test]
    public void TheForecastIsNearWhatAssemblyTakes([Values] bool curved)
    {
        var problem = new Problem(curved ? Domain.AnnulusSector(1, 2).Extrude(0, 1) : UnitBox(3)) { Source = "x" };
        Space space = Space.Create(problem.Domain, new SpaceOptions { Cells = 20, Degree = 3 });
        long Assemble(long? limit)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            using var assembler = new Assembler(new Execution { Threads = 1, EstimatorBudget = 0, MemoryLimit = limit });
            assembler.Assemble(problem, space).Dispose();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        long taken = Assemble(null);
        Assert.That(() => Assemble(taken / 2), Throws.TypeOf<ResourceLimitException>());
        Assert.That(() => Assemble(2 * taken), Throws.Nothing);
    }

    [Test]
    public void ARunWhoseNextStepDoesNotFitKeepsItsLastStep()
    {
        var problem = new Problem(UnitBox(3)) { Exact = "sin(3*x) * y * exp(z)" };
        var options = new AdaptiveOptions { Marking = Marking.Uniform, MaxSteps = 9 };
        AdaptiveResult result = Run(problem, options: options with { Execution = new Execution { MemoryLimit = 30 << 20 } });
        Assert.That(result.StopReason, Is.EqualTo(StopReason.ResourceLimit));
        Assert.That(result.Message, Does.Contain("Step 5").And.Contain("memory"));
        Assert.That(result.History[^1].H1Error,
            Is.EqualTo(Run(problem, options: options with { MaxSteps = 4 }).History[^1].H1Error));
        Assert.That(result.Solution.Value(0.5, 0.5, 0.5), Is.EqualTo(Math.Sin(1.5) * 0.5 * Math.Exp(0.5)).Within(1e-3));
    }

    [TestCase("degree", 0, 2, 2)]
    [TestCase("degree", 9, 2, 2)]
    [TestCase("cells", 2, 0, 2)]
    [TestCase("split", 2, 2, 1)]
    [TestCase("split", 2, 2, 17)]
    public void OptionsOutOfRangeAreNamed(string key, int degree, int cells, int split) => Assert.That(
        Assert.Throws<InvalidInputException>(
        () => Space.Create(UnitBox(2), new SpaceOptions { Degree = degree, Cells = cells, Split = split }))!.Key,
        Is.EqualTo("space." + key));

    private static void AssertRefusedCheaply(Action work, string cause)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.That(work, Throws.TypeOf<ResourceLimitException>().With.Message.Contains(cause));
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(30e6));
    }
}
