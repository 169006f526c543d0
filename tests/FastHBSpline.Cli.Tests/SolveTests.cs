using System.Text.Json.Nodes;

namespace FastHBSpline.Cli.Tests;

public sealed class SolveTests : CommandTest
{
    [TestCase("peak-p2")]
    [TestCase("cube-p3")]
    public void HistoryFileMatchesTheReference(string name)
    {
        Succeed("solve", Prerequisites.Shared($"reference/{name}.toml"), "--history", "h.csv");

        var actual = ReadCsv("h.csv");
        var expected = ReadCsv(Prerequisites.Shared($"reference/{name}.csv"));
        Assert.That(actual, Has.Count.EqualTo(expected.Count));
        foreach ((var row, var reference) in actual.Zip(expected))
        {
            foreach (string key in new[] { "step", "levels", "cells", "dofs", "marked" })
                Assert.That(row[key], Is.EqualTo(reference[key]), key);
            foreach (string key in new[] { "h1_error", "l2_error", "estimator" })
                Assert.That(Number(row[key]), Is.EqualTo(Number(reference[key])).Within(1e-4 * Number(reference[key]) + 1e-8),
                    key);
        }
    }

    [Test]
    public void JsonAndHistoryAgreeToTheLastDigit()
    {
        JsonNode result = Succeed("solve", Write("p.toml", Peak), "--json", "--history", "h.csv").Json;

        Assert.That((string?)result["stop_reason"], Is.EqualTo("max_steps"));
        Assert.That(result["files"]!.AsArray().GetValues<string>(), Is.EqualTo(new[] { "h.csv" }));
        var rows = ReadCsv("h.csv");
        Assert.That(result["steps"]!.AsArray(), Has.Count.EqualTo(3));
        foreach ((JsonNode? step, var row) in result["steps"]!.AsArray().Zip(rows))
        {
            foreach (string key in new[] { "dofs", "marked", "iterations", "h1_error", "l2_error", "estimator",
                "assemble_seconds", "refine_seconds" })
                Assert.That((double)step![key]!, Is.EqualTo(Number(row[key])), key);
        }
    }

    [Test]
    public void UniformRefinementShowsTheOptimalRate()
    {
        JsonNode last = Succeed("solve", Write("p.toml", Peak), "--json", "--set", "equation.exact=\"sin(3*x)*exp(y)\"",
            "--set", "adapt.marking=\"uniform\"", "--set", "adapt.max_steps=6").Json["steps"]![5]!;

        // The error falls by 2^p while the unknowns go from 34² to 66².
        Assert.That((double)last["rate"]!, Is.EqualTo(Math.Log(4) / Math.Log(66.0 * 66 / (34 * 34))).Within(0.01));
        Assert.That((double)last["efficiency"]!, Is.EqualTo((double)last["estimator"]! / (double)last["h1_error"]!));
    }

    [Test]
    public void WithoutAnExactSolutionTheErrorsAreEmpty()
    {
        Finished run = Succeed("solve", Write("p.toml", Peak.Replace("exact", "source")), "--history", "h.csv");

        Assert.That(ReadCsv("h.csv").SelectMany(row => new[] { row["h1_error"], row["l2_error"] }), Is.All.Empty);
        Assert.That(run.Output, Does.Contain("estimator").And.Not.Contain("efficiency"));
    }

    [Test]
    public void ThreadsDoNotChangeTheHistory()
    {
        foreach (string threads in new[] { "1", "3" })
            Succeed("solve", "--example", "cube", "--set", "adapt.max_steps=4", "--threads", threads, "--history",
                $"{threads}.csv");

        Assert.That(ReadTimelessHistory("3.csv"), Is.EqualTo(ReadTimelessHistory("1.csv")));
    }

    [Test]
    public void APrintedExampleRunsLikeTheBuiltInOne()
    {
        Assert.That(Succeed("example").Output, Does.Contain("lshape").And.Contain("cube"));
        JsonNode last = Succeed("solve", Write("l.toml", Succeed("example", "lshape").Output), "--json")
            .Json["steps"]!.AsArray()[^1]!;

        Assert.That(((int)last["cells"]!, (int)last["dofs"]!), Is.EqualTo((500, 530)), "the counts in the paper");
    }

    [Test]
    public void QuantitiesOfASolutionInTheSpaceAreExact()
    {
        Write("p.toml", """
            [domain]
            box = [[0, 1], [0, 1]]
            [equation]
            exact = "x^2 + y"
            [[quantity]]
            name = "mean"
            integral = "u"
            [[quantity]]
            name = "probe"
            points = [[0.5, 0.125]]
            """);

        JsonNode result = Succeed("solve", "p.toml", "--json").Json;

        Assert.That((string?)result["stop_reason"], Is.EqualTo("exact"));
        Assert.That((double)result["quantities"]![0]!["value"]!, Is.EqualTo(5.0 / 6).Within(1e-10));
        Assert.That((double)result["quantities"]![1]!["samples"]![0]!["value"]!, Is.EqualTo(0.375).Within(1e-10));
        Assert.That(Succeed("solve", "p.toml").Output,
            Does.Match(@"mean +0\.83333333").And.Match(@"probe +0\.375 +\(0\.5, 0\.125\) +\(1, 1\)"));
    }

    [TestCase("de_DE.UTF-8")]
    [TestCase("tr_TR.ISO-8859-9")]
    public void TheLocaleChangesNothing(string locale)
    {
        string file = Write("p.toml", Peak + "MARKING = \"UNIFORM\"\ntheta = 0.25\n");
        Succeed("solve", file, "--history", "plain.csv");
        string plain = Succeed("inspect", "--example", "ring").Output;

        Variables["LANG"] = Variables["LC_ALL"] = locale;
        Finished run = Succeed("solve", file, "--history", "local.csv");

        Assert.That(ReadTimelessHistory("local.csv"), Is.EqualTo(ReadTimelessHistory("plain.csv")));
        Assert.That(run.Output, Does.Match(@"\d\.\d{3}e-0\d"));
        Assert.That(Succeed("inspect", "--example", "ring").Output, Is.EqualTo(plain));
    }
}
