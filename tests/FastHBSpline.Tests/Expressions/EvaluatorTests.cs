using FastHBSpline.Expressions;

namespace FastHBSpline.Tests.Expressions;

[Category("Kernel")]
public unsafe class EvaluatorTests
{
    private const int Count = 1003, Stride = 1008;

    [Test]
    public void AValueDependsNeitherOnItsPositionNorOnTheOtherFields()
    {
        Field[] fields =
        [
            "z*y + y*x", "x*y + sin(exp(20*z))", "y*x", "x", 2.5, "x*y", "(x - 0.5)^2 + atan2(y, z)*log(x)",
            "if(x > y, (x - y)^0.3, 0)", Field.From((x, y, z) => x - y * z),
        ];
        double[] points = RandomPoints(), results = Run(fields, points);
        for (int k = 0; k < fields.Length; k++)
        {
            IEnumerable<double> alone = Enumerable.Range(0, Count)
                .Select(i => fields[k].Evaluate(points[i], points[Stride + i], points[2 * Stride + i]));
            Assert.That(results.AsSpan(k * Stride, Count).ToArray(), Is.EqualTo(alone), fields[k].ToString());
        }
    }

    [Test]
    public void FieldsShareTheirSubexpressions()
    {
        Field peak = "exp(-100*((x-0.5)^2 + (y-0.5)^2))";
        var program = new FieldProgram([("u", peak), ("ux", peak.Derivative(0)!), ("uy", peak.Derivative(1)!)]);
        Assert.That(program.Steps, Has.Length.LessThanOrEqualTo(12));
    }

    [Test]
    public void ACallbackSeesEachPointOnceAndNoPadding()
    {
        int seen = 0;
        Field counted = Field.FromBatch((x, _, _, values) =>
        {
            seen += x.Length;
            x.CopyTo(values);
        });
        Run([counted, counted], RandomPoints());
        Assert.That(seen, Is.EqualTo(Count));
    }

    [Test]
    public void AnErrorNamesTheKeyTheExpressionAndThePoint()
    {
        double[] points = RandomPoints();
        (points[700], points[Stride + 700], points[2 * Stride + 700]) = (-0.25, 0.5, 0.75);
        var error = Assert.Throws<InvalidInputException>(() => Run(["y", "x^0.3"], points))!;
        Assert.That(error.Key, Is.EqualTo("field 1"));
        Assert.That(error.Message, Does.Contain("'x^0.3'").And.Contain("(-0.25, 0.5, 0.75)"));
    }

    [Test]
    public void ACallbackThatSkipsAValueIsCaught() =>
        Assert.Throws<InvalidInputException>(
            () => Run([Field.FromBatch((_, _, _, values) => values[1..].Clear())], RandomPoints()));

    [Test]
    public void TheExceptionOfACallbackArrivesAsItIsAndTheFieldStaysUsable()
    {
        var thrown = new FormatException();
        Field field = Field.From((x, y) => x < 0 ? throw thrown : x + y);
        Assert.That(Assert.Catch(() => field.Evaluate(-1, 0)), Is.SameAs(thrown));
        Assert.That(field.Evaluate(1, 2), Is.EqualTo(3));
    }

    [Test]
    public void SpansOfOtherLengthsAreRefused() =>
        Assert.Throws<ArgumentException>(() => Field.Parse("x").Evaluate([1, 2], [1], [], new double[2]));

    [Test]
    public void FurtherVariablesFollowTheCoordinatesAndNothingIsAllocated()
    {
        FieldEvaluator evaluator = new FieldProgram([("f", Field.Parse("x + 10*ux", ["u", "ux"]))]).CreateEvaluator();
        double* data = stackalloc double[48];
        double** variables = stackalloc double*[] { data, data + 8, data + 16, data + 24, data + 32 };
        (data[0], data[32]) = (1, 2);
        evaluator.Evaluate(variables, 5, 1, data + 40, 8);
        long before = GC.GetAllocatedBytesForCurrentThread();
        evaluator.Evaluate(variables, 5, 1, data + 40, 8);
        Assert.That(GC.GetAllocatedBytesForCurrentThread(), Is.EqualTo(before));
        Assert.That(data[40], Is.EqualTo(21));
    }

    // The padding holds NaN, which must not be taken for a fault.
    private static double[] RandomPoints()
    {
        var random = new Random(2);
        return [.. Enumerable.Range(0, 3 * Stride).Select(i => i % Stride < Count ? random.NextDouble() : double.NaN)];
    }

    private static double[] Run(Field[] fields, double[] points)
    {
        double[] results = new double[fields.Length * Stride];
        FieldEvaluator evaluator = new FieldProgram([.. fields.Select((field, k) => ($"field {k}", field))]).CreateEvaluator();
        fixed (double* x = points, values = results) evaluator.Evaluate(x, x + Stride, x + 2 * Stride, Count, values, Stride);
        return results;
    }
}
