namespace FastHBSpline.Tests.Expressions;

public class ParserTests
{
    // At x = 3, y = −2, z = 0.5.
    [TestCase("-x^2", -9)]
    [TestCase("2^3^2", 512)]
    [TestCase("2**x**2", 512)]
    [TestCase("2^-x*8", 1)]
    [TestCase("y^x", -8)]
    [TestCase("y^-3", -0.125)]
    [TestCase("(x - 3)^(y + 2)", 1)]
    [TestCase("x - y - z", 4.5)]
    [TestCase("x / y / z", -3)]
    [TestCase("x - -y", 1)]
    [TestCase("1/2*x", 1.5)]
    [TestCase(".5e1 + 2. + 1.0D-1*10 + 1E+1", 18)]
    [TestCase("SIN(PI*Z) + Log(E)", 2)]
    [TestCase("x \u2212 1e\u22121\u00A0×\t10 +\r\n cos(π)", 1)]
    [TestCase("(x > 3) + 2*(x >= 3) + 4*(x < 3) + 8*(x <= 3) + 16*(x == 3) + 32*(x != 3)", 26)]
    [TestCase("x + 1 > 2*y", 1)]
    [TestCase("0 < x < 2", 0)]
    [TestCase("y < z < x", 1)]
    [TestCase("if(y > 0, sqrt(y), max(x, z) + min(y, z))", 1)]
    [TestCase("sign(y) + 2*sign(x - 3) + 4*sign(z) + abs(y)", 5)]
    [TestCase("max(0,5)", 5)]
    [TestCase("tanh(1^x) / tanh(1) + cosh(2*1^y) - cosh(2)", 1)]
    public void FollowsTheRulesOfMathematics(string text, double expected) =>
        Assert.That(Field.Parse(text).Evaluate(3, -2, 0.5), Is.EqualTo(expected).Within(1e-12));

    [TestCase(" ", "empty")]
    [TestCase("x +", "found the end")]
    [TestCase("(x", "expected ')'")]
    [TestCase("x)", "closes no bracket")]
    [TestCase("2x", "character 2: an operator is missing")]
    [TestCase("2e", "an operator is missing")]
    [TestCase("0,5*x", "decimals with a point")]
    [TestCase("sin(0,5*x)", "decimals with a point")]
    [TestCase("max(0,5*x, 1)", "decimals with a point")]
    [TestCase("1.000.000", "not a number")]
    [TestCase("1e999", "not a finite number")]
    [TestCase("1/0", "not finite")]
    [TestCase("0/0", "not finite")]
    [TestCase("sqtr(x)", "Did you mean 'sqrt'?")]
    [TestCase("ln(x)", "'log'")]
    [TestCase("u", "x, y, z")]
    [TestCase("sin x", "'(' after the function")]
    [TestCase("atan2(x)", "takes 2 arguments, not 1")]
    [TestCase("x = 1", "'=='")]
    public void NamesTheFault(string text, string cause) =>
        Assert.That(() => Field.Parse(text), Throws.TypeOf<InvalidInputException>().With.Message.Contains(cause));

    [TestCase("(", ")")]
    [TestCase("sin(", ")")]
    [TestCase("-", "")]
    [TestCase("1^", "")]
    public void LimitsNesting(string opening, string closing)
    {
        string Nested(int depth) =>
            string.Concat([.. Enumerable.Repeat(opening, depth), "x", .. Enumerable.Repeat(closing, depth)]);
        Assert.That(Field.Parse(Nested(200)).Evaluate(1, 0), Is.InRange(0.1, 1));
        Assert.That(() => Field.Parse(Nested(201)), Throws.TypeOf<InvalidInputException>().With.Message.Contains("200 deep"));
        Assert.That(() => Field.Parse(Nested(100_000)), Throws.TypeOf<InvalidInputException>().With.Message.Contains("limit"));
    }

    [Test]
    public void TakesASumOfTheGreatestLength()
    {
        Field sum = "x" + string.Concat(Enumerable.Repeat("+y", 49_999));
        Assert.That(sum.Evaluate(1, 2), Is.EqualTo(99_999));
        Assert.That(sum.Derivative(1)!.ConstantValue, Is.EqualTo(49_999));
    }

    [TestCase("de-DE")]
    [TestCase("tr-TR")]
    public void IgnoresTheLocale(string culture)
    {
        System.Globalization.CultureInfo.CurrentCulture = new(culture);
        Assert.That(Field.Parse("IF(X > 0.5, SIN(PI/2), 1.5)").Evaluate(1, 0), Is.EqualTo(1));
        Assert.That(Field.Constant(-1.5).Text, Is.EqualTo("-1.5"));
    }
}
