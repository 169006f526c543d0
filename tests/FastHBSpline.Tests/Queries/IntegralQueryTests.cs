using FastHBSpline.Tests.Geometry;

namespace FastHBSpline.Tests.Queries;

internal sealed class IntegralQueryTests
{
    [Test]
    public void APolynomialHasItsIntegrals([Values(2, 3)] int d, [Values] Basis basis)
    {
        Solution u = Samples.Monomial(d, basis);
        Assert.That(u.Integrate(Integrand.Parse("1")), Is.EqualTo(1).Within(1e-13));
        Assert.That(u.Integrate(Integrand.Parse("x * u^2")), Is.EqualTo(1 / 20.0).Within(1e-14));
        Assert.That(u.Integrate(Integrand.Parse("ux - 2 * uy")), Is.EqualTo(-2 / 3.0).Within(1e-14));
        Assert.That(u.Integrate(Integrand.From(p => p.U * p.Uy * p.Y + p.Z + p.Uz)),
            Is.EqualTo(2 / 15.0 + (d - 2) / 2.0).Within(1e-13));
    }

    [Test]
    public void TheEnergyAndTheFluxUseTheCoefficients()
    {
        // u = x y², so that A∇u = (2y² + 2xy, y² + 6xy).
        Solution u = Samples.Monomial(2);
        var problem = new Problem(u.Space.Domain)
        {
            Diffusion = Diffusion.Tensor([[2, 1], [1, 3]]),
            Reaction = "4 * x",
            Advection = [1, 1],
            Boundaries = [BoundaryCondition.Robin(7, 1, 2), BoundaryCondition.Dirichlet(0, 1)],
        };
        Assert.That(u.Energy(problem), Is.EqualTo(2 / 5.0 + 1 / 2.0 + 4 / 3.0 + 1 / 5.0 + 7 / 5.0).Within(1e-13));
        Assert.That(Enumerable.Range(1, 4).Select(side => u.Flux(problem, [side])),
            Is.EqualTo(new[] { -2 / 3.0, 5 / 3.0, 0, 4 }).Within(1e-13));
    }

    [Test]
    public void OnCurvedAndTurnedPatchesTheIntegralsAgreeWithEachOther([Values(2, 3)] int d)
    {
        Domain domain = Domain.FromPatches([Remodel.Block(d, 0), Remodel.Block(d, 1)]).Shuffled(new Random(1));
        Solution u = Samples.RandomFunction(Samples.Graded(domain, new SpaceOptions { Cells = 1, Quadrature = 6 }), 2);
        var problem = new Problem(domain) { Diffusion = "2 + y", Reaction = 3 };
        var density = Integrand.From(p => (2 + p.Y) * (p.Ux * p.Ux + p.Uy * p.Uy + p.Uz * p.Uz) + 3 * p.U * p.U);
        Assert.That(u.Integrate(Integrand.Parse("1")), Is.EqualTo(domain.Inspect().Volume).Within(1e-10));
        Assert.That(u.Energy(problem), Is.EqualTo(u.Integrate(density)).Within(1e-10).Percent);
        Assert.That(u.Energy(problem, new Execution { Threads = 1 }),
            Is.EqualTo(u.Energy(problem, new Execution { Threads = 5 })));
    }

    [Test]
    public void TheFluxThroughArcsFollowsTheirNormals([Values(0, 1)] double inner)
    {
        // The Bernstein coefficients of the radius, which is linear in u.
        var space = Space.Create(Domain.AnnulusSector(inner, 2), new SpaceOptions { Cells = 1, Quadrature = 12 });
        var radius = new Solution(space, [.. Enumerable.Range(0, 9).Select(n => double.Lerp(inner, 2, n % 3 / 2.0))]);
        var problem = new Problem(space.Domain) { Diffusion = 3 };
        Assert.That(radius.Flux(problem, [1]), Is.EqualTo(-1.5 * Math.PI * inner).Within(1e-12));
        Assert.That(radius.Flux(problem, [2, 3, 4]), Is.EqualTo(3 * Math.PI).Within(1e-12));
    }

    [Test]
    public void MistakesAreNamed()
    {
        Solution u = Samples.Monomial(2);
        var problem = new Problem(u.Space.Domain);
        var thrown = new TimeoutException();
        Assert.That(() => Integrand.Parse("uz", 2),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains("two-dimensional"));
        Assert.That(() => u.Integrate(Integrand.Parse("z")), Throws.TypeOf<InvalidInputException>());
        Assert.That(() => u.Integrate(Integrand.Parse("sqrt(u - 0.5)")),
            Throws.Exception.Message.Contains("not finite at the point"));
        Assert.That(() => u.Integrate(Integrand.From(_ => double.NaN)),
            Throws.Exception.Message.Contains("not finite at the point"));
        Assert.That(() => u.Integrate(Integrand.From(_ => throw thrown)), Throws.Exception.SameAs(thrown));
        Assert.That(() => u.Flux(problem, [5]), Throws.TypeOf<InvalidInputException>().With.Message.Contains("no boundary 5"));
        Assert.That(() => u.Flux(problem, [1, 1]), Throws.TypeOf<InvalidInputException>().With.Message.Contains("twice"));
        Assert.That(() => u.Energy(new Problem(Domain.Disc())), Throws.ArgumentException);
    }
}
