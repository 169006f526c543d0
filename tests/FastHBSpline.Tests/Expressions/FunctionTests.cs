namespace FastHBSpline.Tests.Expressions;

/// <summary>The vector functions against the C library's.</summary>
[Category("Kernel")]
public class FunctionTests
{
    private static readonly double[] Edges =
        [0, -0.0, 1, -1, 0.5, 2, Math.PI, Math.PI / 2, 709.7, -707, 1e6, 1e15, 1e308, 5e-324];

    private static IEnumerable<TestCaseData> Functions()
    {
        static TestCaseData Case(string text, Func<double, double, double> truth, double ulps = 3) =>
            new TestCaseData(text, truth, ulps).SetArgDisplayNames(text);

        yield return Case("exp(x)", (x, _) => Math.Exp(x));
        yield return Case("log(x)", (x, _) => Math.Log(x));
        yield return Case("log(1 + x)", (x, _) => Math.Log(1 + x));
        yield return Case("sin(x)", (x, _) => Math.Sin(x));
        yield return Case("cos(x)", (x, _) => Math.Cos(x));
        yield return Case("tan(x)", (x, _) => Math.Tan(x), 5);
        yield return Case("asin(x)", (x, _) => Math.Asin(x));
        yield return Case("acos(x)", (x, _) => Math.Acos(x));
        yield return Case("atan(x)", (x, _) => Math.Atan(x));
        yield return Case("atan2(y, x)", (x, y) => Math.Atan2(y, x));
        yield return Case("sinh(x)", (x, _) => Math.Sinh(x), 5);
        yield return Case("cosh(x)", (x, _) => Math.Cosh(x), 5);
        yield return Case("tanh(x)", (x, _) => Math.Tanh(x), 5);
        yield return Case("x^7", (x, _) => Math.Pow(x, 7), 7);
        yield return Case("x^-2.5", (x, _) => Math.Pow(x, -2.5), 5);

        // A general power is exp(b log a), whose error grows with |b log a|, up to 709.
        yield return Case("x^2.3", (x, _) => Math.Pow(x, 2.3), 1500);
        yield return Case("3^x", (x, _) => Math.Pow(3, x), 1500);
        yield return Case("x^y", Math.Pow, 1500);
        yield return Case("x^1025", (x, _) => Math.Pow(x, 1025), 1500);
    }

    [TestCaseSource(nameof(Functions))]
    public void AgreesWithTheScalarFunction(string text, Func<double, double, double> truth, double ulps)
    {
        var random = new Random(1);
        double Any() => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(4) == 0 ? random.Next(-20, 20) : random.Next(4));
        (double X, double Y)[] points =
        [
            .. Enumerable.Range(0, 30_000).Select(_ => (X: Any(), Y: Any()))
                .Concat(Edges.SelectMany(x => Edges.Select(y => (X: x, Y: y))))
                .Where(point => double.IsFinite(truth(point.X, point.Y))),
        ];
        double[] values = new double[points.Length];
        Field.Parse(text).Evaluate([.. points.Select(point => point.X)], [.. points.Select(point => point.Y)], [], values);

        foreach (((double x, double y), double value) in points.Zip(values))
        {
            double expected = truth(x, y);
            if (Math.Abs(value - expected) > ulps * 2.22e-16 * Math.Abs(expected) + 1e-306)
                Assert.Fail($"At ({x}, {y}) it is {value}, not {expected}.");
        }

        Assert.That(points, Has.Length.GreaterThan(1000));
    }

    [TestCase("x^0.3", -1)]
    [TestCase("x^1.5", -1)]
    [TestCase("x^(x/2)", -1)]
    [TestCase("log(x)", 0)]
    [TestCase("exp(x)", 709.9)]
    [TestCase("exp(x)", 1e300)]
    [TestCase("asin(x)", 1.01)]
    [TestCase("max(sqrt(x), 1)", -1)]
    [TestCase("min(1, sqrt(x))", -1)]
    [TestCase("sign(sqrt(x))", -1)]
    [TestCase("exp(sqrt(x))", -1)]
    [TestCase("tanh(sqrt(x))", -1)]
    [TestCase("atan(sqrt(x))", -1)]
    [TestCase("atan2(1, sqrt(x))", -1)]
    [TestCase("if(sqrt(x) >= 1, 2, 3)", -1)]
    public void DoesNotHideAnUndefinedValue(string text, double x) =>
        Assert.That(() => Field.Parse(text).Evaluate(x, 0), Throws.TypeOf<InvalidInputException>().With.Message.Contains(text));

    [TestCase("atan(1/x)", Math.PI / 2)]
    [TestCase("exp(-1/x)", 0)]
    [TestCase("tanh(1/x)", 1)]
    [TestCase("x^0.3", 0)]
    public void PassesThroughInfinityToAFiniteLimit(string text, double expected) =>
        Assert.That(Field.Parse(text).Evaluate(0, 0), Is.EqualTo(expected));
}
