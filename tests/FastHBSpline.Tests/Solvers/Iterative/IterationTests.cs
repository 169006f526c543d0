namespace FastHBSpline.Tests.Solvers.Iterative;

/// <summary>Iterations from a zero start to 1e-10. Each solve also checks its answer.</summary>
internal sealed class IterationTests
{
    private const int Bound = 40;

    [Test]
    public void StayLevelInTheDegreeInEveryBasisIn2D([Range(1, 8)] int degree, [Values] Basis basis) =>
        AssertBounded(Cases.Ragged(Cases.Box(2), new SpaceOptions { Degree = degree, Cells = 20, Basis = basis }, steps: 3));

    [TestCase(1, 12, Basis.Simplified)]
    [TestCase(2, 8, Basis.Standard)]
    [TestCase(3, 8, Basis.Simplified)]
    [TestCase(3, 8, Basis.Truncated)]
    [TestCase(5, 7, Basis.Standard)]
    public void StayLevelInTheDegreeIn3D(int degree, int cells, Basis basis) =>
        AssertBounded(Cases.Ragged(Cases.Box(3), new SpaceOptions { Degree = degree, Cells = cells, Basis = basis }, 2,
            radius: 0.5, centre: 0.15));

    [Test]
    public void GrowByAtMostHalfAtTenTimesTheUnknowns([Values(2, 4)] int degree)
    {
        int[] counts = [.. new[] { 24, 80 }.Select(cells =>
            Count(Cases.Ragged(Cases.Box(2), new SpaceOptions { Degree = degree, Cells = cells }, 2)))];
        Assert.That(counts[1], Is.LessThanOrEqualTo(1.5 * counts[0]));
    }

    [TestCase(4, 0, 2)]
    [TestCase(4, 2, 2)]
    [TestCase(3, 2, 3)]
    [TestCase(2, 0, 4)]
    public void AreBoundedForAnyRegularityAndSplit(int degree, int regularity, int split) =>
        AssertBounded(Cases.Ragged(Cases.Box(2),
            new SpaceOptions { Degree = degree, Regularity = regularity, Split = split, Cells = 8 }, 2));

    [TestCase(2, 25, 4)]
    [TestCase(3, 15, 2)]
    public void AreBoundedAtADeepCorner(int dimension, int levels, int degree) =>
        AssertBounded(Systems.Corner(dimension, levels, options: new SpaceOptions { Degree = degree, Cells = 6 }));

    [Test]
    public void AreBoundedAcrossPatches([Values] Basis basis)
    {
        AssertBounded(Cases.Ragged(Domain.LShape(), new SpaceOptions { Degree = 4, Cells = 10, Basis = basis }, 3, radius: 0.7,
            centre: 0.1));
        AssertBounded(Cases.Ragged(Domain.FicheraCorner(), new SpaceOptions { Cells = 4, Basis = basis }, 2, radius: 0.7,
            centre: 0.1));
    }

    [TestCase("neumann", Bound)]
    [TestCase("contrast", Bound)]
    [TestCase("reaction", Bound)]
    [TestCase("tiny", Bound)]
    [TestCase("advection", 60)]
    [TestCase("anisotropy", 90)]
    public void AreBoundedForOtherEquations(string kind, int bound)
    {
        Space space = Cases.Ragged(Cases.Box(2), new SpaceOptions { Degree = 3, Cells = 32 }, 2);
        Problem plain = Systems.Poisson(space), problem = kind switch
        {
            "neumann" => plain with { Reaction = 1, Boundaries = [BoundaryCondition.Neumann(0)] },
            "contrast" => plain with { Diffusion = "1 + 1e4 * exp(-200 * ((x - 0.3)^2 + (y - 0.6)^2))" },
            "reaction" => plain with { Reaction = 1e9 },
            "tiny" => plain with { Diffusion = 1e-120 },
            "advection" => plain with { Advection = [100, 50] },
            _ => plain with { Diffusion = Diffusion.Tensor([[1, 0], [0, 0.01]]) },
        };
        Assert.That(Cases.Solve(problem, space), Is.InRange(1, bound));
    }

    [Test]
    public void OneSufficesOnASeparableBox([Values(1, 3, 5)] int degree)
    {
        var options = new SpaceOptions { Degree = degree, Cells = new PerDirection(7, 5, 6) };
        Space space = Space.Create(Domain.Box((0, 30), (0, 1), (-1, 1)), options);
        Problem problem = Systems.Poisson(space) with
        {
            Reaction = 2,
            Boundaries = [BoundaryCondition.Dirichlet(0, 1, 3, 4), BoundaryCondition.Neumann(0, 2, 5, 6)],
        };
        Assert.That(Cases.Solve(problem, space), Is.EqualTo(1));
    }

    [Test]
    public void ABoxThatIsSeparableOnlyInItsMiddleIsNotTakenForOne()
    {
        Space space = Space.Create(Cases.Box(3), new SpaceOptions { Cells = 14 });
        Problem problem = Systems.Poisson(space) with
        {
            Diffusion =
            Field.From((x, y, z) => x + y + z < 0.7 ? 1 + (1e3 * (0.7 - x - y - z)) : 1)
        };
        Assert.That(Cases.Solve(problem, space), Is.InRange(2, Bound));
    }

    [Test]
    public void AStartFromTheCoarserSolutionSavesSome()
    {
        Space coarse = Space.Create(Cases.Box(2), new SpaceOptions { Degree = 3, Cells = 32 }),
            fine = coarse.RefineBox([(0, 0.5), (0, 0.5)]);
        using LinearSystem first = Systems.Assemble(Systems.Poisson(coarse), coarse),
            second = Systems.Assemble(first.Problem, fine);
        Solution start = LinearSolver.Solve(first, Cases.Options).Solution.TransferTo(fine);
        Assert.That(LinearSolver.Solve(second, Cases.Options, start).Iterations,
            Is.LessThan(LinearSolver.Solve(second, Cases.Options).Iterations - 3));
    }

    private static int Count(Space space) => Cases.Solve(Systems.Poisson(space), space);

    private static void AssertBounded(Space space) => Assert.That(Count(space), Is.InRange(1, Bound));
}
