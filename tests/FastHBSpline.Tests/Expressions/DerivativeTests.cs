namespace FastHBSpline.Tests.Expressions;

public class DerivativeTests
{
    [TestCase("max(0, x - y)^1.5 + sqrt(max(x - z, 0)) + max(0, y - x)^1.5 + if(x > z, x, 0)^0.3")]
    [TestCase("x*y*z + x/(y + z) - x^3")]
    [TestCase("sin(x*y) + cos(y*z) + tan(x*z)")]
    [TestCase("asin(x*y) + 2*acos(y*z) + atan(25*(x - y)) + atan2(-x - y, y - z)")]
    [TestCase("sinh(x*y) + cosh(y*z) + tanh(x - z)")]
    [TestCase("exp(-x*y) * log(y + z) / sqrt(x + z)")]
    [TestCase("x^2.3*(1 - x)*y^-0.5 + x^y + 2^z + e^x + (-z)^3")]
    [TestCase("abs(x - y)*sign(y - z) + min(x*x, y) + 2*max(y*y, z) + if(x < y, x*z, y*y) + if(x > y, sqrt(x - y), z^2)")]
    public void FirstAndSecondDerivativesMatchDifferences(string text)
    {
        Field field = text;
        foreach (Field level in (Field[])[field, field.Derivative(0)!, field.Derivative(1)!, field.Derivative(2)!])
        {
            for (int axis = 0; axis < 3; axis++)
            {
                const double H = 1e-4;
                double At(double shift) =>
                    level.Evaluate(0.3 + (axis == 0 ? shift : 0), 0.6 + (axis == 1 ? shift : 0), 0.8 + (axis == 2 ? shift : 0));
                double difference = (8 * (At(H) - At(-H)) - (At(2 * H) - At(-2 * H))) / (12 * H);
                Assert.That(level.Derivative(axis)!.Evaluate(0.3, 0.6, 0.8), Is.EqualTo(difference).Within(1e-8));
            }
        }
    }

    [TestCase("x^2.5")]
    [TestCase("x^2.3")]
    [TestCase("x^3 + sqrt(y)")]
    [TestCase("abs(x)^3")]
    public void APowerThatIsSmoothAtZeroHasItsDerivativesThere(string text) =>
        Assert.That(Field.Parse(text).Derivative(0)!.Derivative(0)!.Evaluate(0, 0), Is.Zero);

    [Test]
    public void TheSecondDerivativeOfALongProductStaysInProportion()
    {
        const int Factors = 2000;
        Field product = string.Join("*", Enumerable.Range(1, Factors).Select(k => $"(1+x/{k})"));
        Field second = product.Derivative(0)!.Derivative(0)!;

        double sum = Enumerable.Range(1, Factors).Sum(k => 1.0 / k), squares = Enumerable.Range(1, Factors).Sum(k => 1.0 / k / k);
        Assert.That(second.Evaluate(0, 0), Is.EqualTo(sum * sum - squares).Within(1e-10));
        Assert.That(second.Expression.Nodes, Has.Length.LessThan(5 * product.Expression.Nodes.Length));
    }

    [Test]
    public void ACallbackHasNone() => Assert.That(Field.From((x, y) => x * y).Derivative(0), Is.Null);
}
