using FastHBSpline.Problems;

namespace FastHBSpline.Tests.Problems;

public class ResolvedProblemTests
{
    private static readonly Problem Square = new(Domain.Box((0, 1), (0, 1))), Patches = new(Domain.LShape());

    [Test]
    public void TheDerivedSourceAppliesTheWholeOperator()
    {
        // u = x²y + z³ gives A∇u = (2x²y + x²z, 2xyz + 2x² + 3z², x² + 3yz²), whose divergence is 4xy + 4xz + 6yz.
        var resolved = ResolvedProblem.From(new Problem(Domain.Box((0, 1), (0, 1), (0, 1)))
        {
            Diffusion = Diffusion.Tensor(["x", "z", 0], ["z", 2, 1], [0, 1, "y"]),
            Advection = [1, "y", Field.From((x, _) => x)],
            Reaction = "z",
            Exact = "x^2*y + z^3",
        });

        const double X = 0.3, Y = 0.5, Z = 0.7;
        double expected =
            -(4 * X * Y + 4 * X * Z + 6 * Y * Z) + 2 * X * Y + Y * X * X + X * 3 * Z * Z + Z * (X * X * Y + Z * Z * Z);
        Assert.That(resolved.Patches[0].Source.Evaluate(X, Y, Z), Is.EqualTo(expected).Within(1e-14));
        Assert.That((resolved.SourceIsDerived, resolved.IsSymmetric), Is.EqualTo((true, false)));
    }

    [Test]
    public void EachPatchHasItsOwnCoefficients()
    {
        var resolved = ResolvedProblem.From(
            Patches with { Diffusion = Field.PerPatch(1, 100, "2 + y"), Exact = "x^2", Advection = [0, "0"] });
        Assert.That(resolved.Patches.Select(patch => patch.Source.Evaluate(0.5, 1)), Is.EqualTo(new[] { -2, -200, -6 }));
        Assert.That(resolved.IsSymmetric);
    }

    [TestCase(null, 0)]
    [TestCase("x + y", 3)]
    public void WithoutConditionsAllSidesAreDirichlet(string? exact, double value) =>
        Assert.That(
            ResolvedProblem.From(Square with { Exact = exact }).Sides.Select(side => (side.Kind, side.Value.Evaluate(1, 2))),
            Is.EqualTo(Enumerable.Repeat((BoundaryKind.Dirichlet, value), 4)));

    [Test]
    public void DataFollowFromTheExactSolutionAndUnnamedSidesHaveNoFlux()
    {
        SideCondition[] sides = ResolvedProblem.From(Square with
        {
            Diffusion = 5,
            Exact = "x*y^2",
            Boundaries =
                [BoundaryCondition.Robin(3, null, 2), BoundaryCondition.Neumann(null, 3), BoundaryCondition.Dirichlet(7, 1)],
        }).Sides;

        Assert.That(sides.Select(side => side.Kind),
            Is.EqualTo(new[] { BoundaryKind.Dirichlet, BoundaryKind.Robin, BoundaryKind.Neumann, BoundaryKind.Neumann }));
        Assert.That(sides.Select(side => side.Value.Evaluate(3, 2)), Is.EqualTo(new[] { 7, 36, 0, 0 }));
        Assert.That(sides[1].Flux!.Select(part => part.Evaluate(3, 2)), Is.EqualTo(new[] { 20, 60 }));
        Assert.That(sides[3].Flux, Is.Null);
    }

    [Test]
    public void ATensorMayBeSymmetricInValueOnly() =>
        Assert.DoesNotThrow((Square with { Diffusion = Diffusion.Tensor([9, "x*(y + 1)"], ["x + y*x", 9]) }).Validate);

    [Test]
    public void AnEmptyListOfSidesDoesNotMeanAll() => Assert.Throws<ArgumentException>(() => BoundaryCondition.Dirichlet(0, []));

    [TestCaseSource(nameof(Faults))]
    public void AFaultIsNamedWithItsKey(Problem problem, string key, string cause)
    {
        var error = Assert.Throws<InvalidInputException>(problem.Validate)!;
        Assert.That(error.Key, Is.EqualTo(key));
        Assert.That(error.Message, Does.Contain(cause));
    }

    private static IEnumerable<TestCaseData> Faults()
    {
        static TestCaseData Case(Problem problem, string key, string cause) =>
            new TestCaseData(problem, key, cause).SetArgDisplayNames(cause);
        static BoundaryCondition Fixed(params int[] sides) => BoundaryCondition.Dirichlet(0, sides);
        Field callback = Field.From((x, y) => x * y);

        yield return Case(Square with { Source = "x*z" }, "equation.source", "uses z");
        yield return Case(Square with { Advection = [1, 2, 3] }, "equation.advection", "2 components");
        yield return Case(Square with { Diffusion = Diffusion.Tensor([2, "x"], ["y", 2]) }, "equation.diffusion", "symmetric");
        yield return Case(
            Square with { Diffusion = Diffusion.Tensor([2, 0], [1e-9, 2]) }, "equation.diffusion", "entry (2, 1) is 1E-09");
        yield return Case(
            Square with { Diffusion = Diffusion.Tensor([1, 0, 0], [0, 1, 0], [0, 0, 1]) }, "equation.diffusion", "3 by 3");
        yield return Case(Square with { Exact = callback }, "equation.source", "cannot be derived");
        yield return Case(Square with { Exact = "x", Diffusion = callback }, "equation.source", "is a callback");
        yield return Case(
            Patches with { Reaction = Field.PerPatch(1, 2) }, "equation.reaction", "2 patches, but the domain has 3");
        yield return Case(Square with { Boundaries = [Fixed(5)] }, "boundary[1].sides", "no side 5; the domain has sides 1 to 4");
        yield return Case(Square with { Boundaries = [Fixed(0)] }, "boundary[1].sides", "no side 0");
        yield return Case(Square with { Boundaries = [Fixed(1, 1)] }, "boundary[1].sides", "side 1 is named twice");
        yield return Case(Square with { Boundaries = [Fixed(1, 2), Fixed(2)] }, "boundary[2].sides", "here and in boundary[1]");
        yield return Case(Square with { Boundaries = [BoundaryCondition.Neumann(null)] }, "boundary[1].neumann", "none is given");
        yield return Case(
            new Problem(Domain.AnnulusSector(1, 2, 360)) { Boundaries = [Fixed(3)] }, "boundary[1].sides", "sides [1, 2]");
    }
}
