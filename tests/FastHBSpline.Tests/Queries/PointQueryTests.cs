using FastHBSpline.Tests.Geometry;

namespace FastHBSpline.Tests.Queries;

internal sealed class PointQueryTests
{
    [Test]
    public void APolynomialHasItsValuesAndGradients([Values(2, 3)] int d, [Values] Basis basis)
    {
        Solution solution = Samples.Monomial(d, basis);
        double[] points =
            [.. Samples.RandomPoints(solution.Space.Domain, 700, 1), .. new double[d], .. Enumerable.Repeat(1.0, d)];
        double[] values = new double[points.Length / d], gradients = new double[points.Length];
        solution.Evaluate(points, values, gradients);
        Assert.That(values, Is.EqualTo(points.Chunk(d).Select(p => p[0] * p[1] * p[1])).Within(1e-14));
        Assert.That(gradients,
            Is.EqualTo(points.Chunk(d).SelectMany(p => new[] { p[1] * p[1], 2 * p[0] * p[1], 0 }[..d])).Within(1e-13));
    }

    [Test]
    public void OnCurvedPatchesTheGradientIsTheDerivativeOfTheValue([Values(2, 3)] int d)
    {
        Domain domain = Domain.FromPatches([Remodel.Block(d, 0), Remodel.Block(d, 1)]).Shuffled(new Random(2));
        Solution solution = Samples.RandomFunction(Samples.Graded(domain, new SpaceOptions { Degree = 3, Cells = 1 }), 3);
        foreach (double[] point in Samples.RandomPoints(domain, 30, 4).Chunk(d))
        {
            double Shifted(int axis, double by) => solution.Value([.. point.Select((x, k) => k == axis ? x + by : x)]);
            Assert.That(solution.Gradient(point),
                Is.EqualTo(Enumerable.Range(0, d).Select(k => (Shifted(k, 1e-7) - Shifted(k, -1e-7)) / 2e-7)).Within(1e-6));
        }
    }

    [Test]
    public void TheBasisTimesTheCoefficientsIsTheSolution([Values(2, 3)] int d, [Values] Basis basis, [Values(2, 3)] int split)
    {
        Domain domain = Domain.FromPatches([Remodel.Block(d, 0), Remodel.Block(d, 1)]).Shuffled(new Random(5));
        Space space = Samples.Graded(domain, new SpaceOptions { Degree = 5 - split, Cells = 1, Split = split, Basis = basis });
        AssertBasisGivesSolution(space, Samples.RandomPoints(domain, 600, 6));
    }

    [Test]
    public void TheBasisWorksOnAClosedRingAndAtSingularPoints()
    {
        var options = new SpaceOptions { Basis = Basis.Truncated };
        AssertBasisGivesSolution(Samples.Graded(Domain.AnnulusSector(1, 2, 360), options), [1.5, 0, 1.7, -0.01, 0, 1]);
        Space disc = Samples.Graded(Domain.Disc(), options);
        double[] corner = disc.Domain.Patches[0].Evaluate(1, 1);
        Assert.That(disc.EvaluateBasis(corner).Gradients.ToArray(), Is.All.InRange(-1e12, 1e12));
        Assert.That(Samples.RandomFunction(disc, 1).Gradient(corner), Is.All.InRange(-1e12, 1e12));
    }

    [Test]
    public void ALineAcrossAHoleHasNoValuesThere()
    {
        var space = Space.Create(Domain.AnnulusSector(1, 2, 180));
        LineSamples line = new Solution(space, [.. Enumerable.Repeat(3.0, space.Dofs)]).SampleLine([-2, 0], [2, 0], 5);
        Assert.That(line.Points.ToArray(), Is.EqualTo(new[] { -2, 0, -1, 0, 0, 0, 1, 0, 2, 0 }));
        Assert.That(line.Values.ToArray(), Is.EqualTo(new[] { 3, 3, double.NaN, 3, 3 }).Within(1e-14));
    }

    [Test]
    public void AGridOfParametersRunsWithUFastest()
    {
        double[] values = new double[4];
        Samples.Monomial(3).SampleGrid(1, [0.3, 1], [0.5, 0.9], [0.7], values);
        Assert.That(values, Is.EqualTo(new[] { 0.075, 0.25, 0.243, 0.81 }).Within(1e-15));
    }

    [Test]
    public void ACornerOf25LevelsIsResolved()
    {
        Solution solution = Samples.Monomial(2);
        Space space = solution.Space;
        while (space.Levels < 26) space = space.RefineBox([(0, Math.Pow(0.5, space.Levels)), (0, Math.Pow(0.5, space.Levels))]);
        Assert.That(solution.TransferTo(space).Value(1e-8, 2e-8), Is.EqualTo(4e-24).Within(1e-8).Percent);
    }

    [Test]
    public void MisuseIsAnError()
    {
        Solution solution = Samples.Monomial(2);
        Assert.That(() => solution.Value(0.5, 1.01), Throws.TypeOf<InvalidInputException>().With.Message.Contains("(0.5, 1.01)"));
        Assert.That(() => solution.Evaluate([0, 0, 2, 0], new double[2]), Throws.TypeOf<InvalidInputException>());
        Assert.That(() => solution.Space.EvaluateBasis([0, double.NaN]), Throws.TypeOf<InvalidInputException>());
        Assert.That(() => solution.Value(0.5, 0.5, 0.5), Throws.ArgumentException);
        Assert.That(() => solution.Evaluate([0, 0], new double[2]), Throws.ArgumentException);
        Assert.That(() => solution.Evaluate([0, 0], new double[1], new double[1]), Throws.ArgumentException);
        Assert.That(() => solution.Space.EvaluateBasis([0, 0, 0]), Throws.ArgumentException);
        Assert.That(() => solution.SampleGrid(1, [0], [1.5], [], new double[1]), Throws.InstanceOf<ArgumentException>());
        Assert.That(() => solution.Space.EvaluateBasis(new double[2000], new Execution { MemoryLimit = 10_000 }),
            Throws.TypeOf<ResourceLimitException>());
    }

    private static void AssertBasisGivesSolution(Space space, double[] points)
    {
        int d = space.Dimension;
        Solution solution = Samples.RandomFunction(space, 7);
        double[] values = new double[points.Length / d], gradients = new double[points.Length];
        solution.Evaluate(points, values, gradients);
        BasisValues basis = space.EvaluateBasis(points);

        double[] sums = new double[values.Length], slopes = new double[points.Length];
        for (int n = 0; n < values.Length; n++)
        {
            var (start, end) = (basis.RowStarts.Span[n], basis.RowStarts.Span[n + 1]);
            Assert.That(basis.Dofs[start..end].ToArray(), Is.Ordered.And.Unique);
            for (int entry = start; entry < end; entry++)
            {
                double coefficient = solution.Coefficients.Span[basis.Dofs.Span[entry]];
                sums[n] += coefficient * basis.Values.Span[entry];
                for (int k = 0; k < d; k++) slopes[n * d + k] += coefficient * basis.Gradients.Span[entry * d + k];
            }
        }
        Assert.That(sums, Is.EqualTo(values).Within(1e-13));
        Assert.That(slopes, Is.EqualTo(gradients).Within(1e-11));
    }
}
