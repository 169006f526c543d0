using FastHBSpline.Geometry;

namespace FastHBSpline.Tests.Geometry;

internal sealed class PatchTests
{
    private static readonly double[] Linear = [0, 0, 1, 1];

    [TestCase(2, new double[] { 0, 1, 2, 3, 4, 5, 6, 7 })]
    [TestCase(3, new double[] { -3, -2.5, -1, 2, 2.5, 4, 4, 7, 8, 8.5, 9 })]
    [TestCase(2, new double[] { 5, 5, 5, 5, 6, 8, 8, 8, 8 })]
    [TestCase(2, new double[] { 0, 1, 1, 1, 2, 3, 3, 4 })]
    [TestCase(1, new double[] { 0, 1, 2, 3 })]
    [TestCase(2, new double[] { 1e6, 1e6, 1e6, 1e6 + 0.25, 1e6 + 1, 1e6 + 1, 1e6 + 1 })]
    public void KnotsOfAnyKindKeepTheirMap(int degree, double[] knots)
    {
        int count = knots.Length - degree - 1;
        var random = new Random(1);
        double[] points = [.. Enumerable.Range(0, 4 * count).Select(_ => random.NextDouble())];
        double[] weights = [.. Enumerable.Range(0, 2 * count).Select(_ => 0.5 + random.NextDouble())];
        var patch = new Patch([1, degree], [Linear, knots], points, weights);

        Assert.That(patch.Knots[1][..(degree + 1)], Is.All.Zero);
        Assert.That(patch.Knots[1][^(degree + 1)..], Is.All.EqualTo(1));
        foreach (double v in new[] { 0, 0.13, 0.5, 0.77, 0.999 })
        {
            double t = double.Lerp(knots[degree], knots[count], v);
            double[] shares = [.. weights.Select((w, i) => w * (i % 2 == 0 ? 0.7 : 0.3) * CoxDeBoor(knots, i / 2, degree, t))];
            double[] expected =
                [.. Enumerable.Range(0, 2).Select(c => shares.Select((s, i) => s * points[2 * i + c]).Sum() / shares.Sum())];
            Assert.That(patch.Evaluate(0.3, v), Is.EqualTo(expected).Within(knots[0] < 1e6 ? 1e-14 : 1e-9));
        }
    }

    [Test]
    public void KnotsThatDifferByRoundingBecomeEqual()
    {
        var patch = new Patch([1, 2], [Linear, [0, 1e-17, 0, 0.1 + 0.2, 0.3, 1 - 1e-16, 1, 1]], new double[20]);
        double inner = patch.Knots[1][3];
        Assert.That(inner, Is.EqualTo(0.3).Within(1e-15));
        Assert.That(patch.Knots[1], Is.EqualTo(new[] { 0, 0, 0, inner, inner, 1, 1, 1 }));
    }

    [Test]
    public void AKnotRepeatedTooOftenIsAcceptedOnlyIfTheMapIsWhole()
    {
        double[] knots = [0, 0, 0.5, 0.5, 1, 1];
        var whole = new Patch([1, 1], [Linear, knots], [0, 0, 1, 0, 0, 1, 1, 1, 0, 1, 1, 1, 0, 3, 1, 3]);
        Assert.That(whole.Knots[1], Is.EqualTo(new[] { 0, 0, 0.5, 1, 1 }));
        Assert.That(whole.Evaluate(1, 0.75), Is.EqualTo(new[] { 1, 2 }));
        Assert.That(() => new Patch([1, 1], [Linear, knots], [0, 0, 1, 0, 0, 1, 1, 1, 0, 1.25, 1, 1, 0, 3, 1, 3]),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains("0.25 apart"));
    }

    [TestCase(0, new double[] { 0, 0, 1, 1 }, 8, 1, "degree of a map")]
    [TestCase(2, new double[] { 0, 0, 1, 1 }, 8, 1, "at least 6 knots")]
    [TestCase(1, new double[] { 0, 0, 0.7, 0.2, 1, 1 }, 16, 1, "decrease")]
    [TestCase(1, new double[] { 1, 1, 1, 1 }, 8, 1, "no usable interval")]
    [TestCase(1, new double[] { 0, 0, double.NaN, 1 }, 8, 1, "not finite")]
    [TestCase(1, new double[] { 0, 0, 1, 1 }, 6, 1, "8 coordinates, not 6")]
    [TestCase(1, new double[] { 0, 0, 1, 1 }, 8, 0, "must be positive")]
    public void BadDataAreRefused(int degree, double[] knots, int coordinates, double weight, string cause) =>
        Assert.That(() => new Patch([1, degree], [Linear, knots], new double[coordinates], [1, 1, 1, weight]),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains(cause));

    [Test]
    public void TheJacobianIsTheDerivativeOfTheMap([Values(2, 3)] int dimension)
    {
        Patch patch = Remodel.Block(dimension, 1);
        var at = new Point3(0.4, 0.55, dimension == 3 ? 0.2 : 0);
        for (int k = 0; k < dimension; k++)
        {
            Point3 difference = 0.5e6 * (patch.Map(at.With(k, at[k] + 1e-6)).Point - patch.Map(at.With(k, at[k] - 1e-6)).Point);
            Assert.That((difference - patch.Map(at)[k]).Length, Is.LessThan(1e-8));
        }
    }

    private static double CoxDeBoor(double[] t, int i, int p, double x)
    {
        if (p == 0) return t[i] <= x && x < t[i + 1] ? 1 : 0;
        return (t[i + p] > t[i] ? (x - t[i]) / (t[i + p] - t[i]) * CoxDeBoor(t, i, p - 1, x) : 0)
            + (t[i + p + 1] > t[i + 1] ? (t[i + p + 1] - x) / (t[i + p + 1] - t[i + 1]) * CoxDeBoor(t, i + 1, p - 1, x) : 0);
    }
}
