using System.Globalization;
using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.ProblemFiles;

public class ResultTests
{
    [Test]
    public void AnExampleOfThePaperGivesItsReferenceHistory(
        [Values("peak", "diagonal", "lshape", "singular", "ring", "cube")] string name)
    {
        double[][] rows =
        [
            .. File.ReadLines(Prerequisites.Shared($"reference/{name}-p2.csv")).Skip(1)
                .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()),
        ];
        IReadOnlyList<StepRecord> history = Solve(ProblemFile.Example(name)).History;

        Assert.That(history.Select(step => new double[] { step.Step, step.Levels, step.Cells, step.Dofs, step.Marked }),
            Is.EqualTo(rows.Select(row => (double[])[.. row[..4], row[7]])));
        foreach ((StepRecord step, double[] row) in history.Zip(rows))
        {
            Assert.That(step.H1Error, Is.EqualTo(row[4]).Within(1e-4 * row[4] + 1e-8));
            Assert.That(step.Estimator, Is.EqualTo(row[6]).Within(1e-4 * row[6] + 1e-8));
        }
    }

    [Test]
    public void ThePipeFindsItsHotSpot()
    {
        ProblemFile file = ProblemFile.Example("PIPE");
        IReadOnlyList<QuantityResult> results = file.Evaluate(Solve(file).Solution);
        Assert.That(results[0].Samples.Single().Value, Is.EqualTo(1).Within(0.01));
        Assert.That(results[1].Value, Is.EqualTo(Math.Pow(Math.PI / 30, 1.5)).Within(1).Percent);
    }

    [Test]
    public void AMistypedExampleGetsASuggestion() =>
        Assert.That(() => Examples.Get("fishera"), Throws.TypeOf<InvalidInputException>().With.Message.Contains("'fichera'?"));

    [Test]
    public void QuantitiesOfAPolynomialAreExact()
    {
        ProblemFile file = ProblemFile.Parse("""
            domain.box = [[0, 2], [0, 1]]
            equation = { diffusion = 3, exact = "x^2 + y" }
            quantity = [
              { points = [1, 0.5] },
              { line = { from = [1, 1], to = [3, 1], samples = 3 } },
              { energy = true },
              { integral = "u + uy" },
              { flux = 2, name = "right" },
              { flux = "all" },
            ]
            """);
        IReadOnlyList<QuantityResult> results = file.Evaluate(Solve(file).Solution);

        static IEnumerable<double> Flat(QuantityResult result) =>
            result.Samples.SelectMany(sample => (double[])[.. sample.Point, sample.Value, .. sample.Gradient]);
        Assert.That(
            results.Select(result => result.Name), Is.EqualTo(new[] { "points", "line", "energy", "integral", "right", "flux" }));
        Assert.That(Flat(results[0]), Is.EqualTo(new[] { 1, 0.5, 1.5, 2, 1 }).Within(1e-8));
        Assert.That(Flat(results[1]), Is.EqualTo(new[] { 1, 1, 2, 2, 1, 2, 1, 5, 4, 1 }).Within(1e-8));
        Assert.That(
            results.Skip(2).Select(result => result.Value!.Value), Is.EqualTo(new[] { 38, 8.0 / 3 + 3, 12, 12 }).Within(1e-8));
    }

    private static AdaptiveResult Solve(ProblemFile file) => Adaptive.Solve(file.Problem, file.CreateSpace(), file.Options);
}
