using System.Diagnostics;

namespace FastHBSpline.Cli.Tests;

public sealed class InterruptionTests : CommandTest
{
    // It would run for hours.
    private static readonly string[] Endless = ["solve", "--example", "diagonal", "--set", "adapt.max_dofs=100000000"];

    [TestCase(2)]
    [TestCase(6)]
    public void AKilledRunResumesToTheSameHistory(int step)
    {
        Process process = StartAndReach(step, [.. Endless, "--set", "solver.backend=\"iterative\"", "--save", "run"]);
        process.Kill();
        Finished.Await(process);
        int saved = SavedRun.Load(At("run")).State.History.Count;
        Assert.That(saved, Is.GreaterThanOrEqualTo(step), "a step that was shown is not lost");

        string[] end = ["--set", $"adapt.max_steps={saved + 2}"];
        Succeed(["solve", "--resume", "run", .. end, "--history", "resumed.csv"]);
        Succeed([.. Endless, "--set", "solver.backend=\"iterative\"", .. end, "--history", "whole.csv"]);

        Assert.That(ReadTimelessHistory("resumed.csv"),
            Has.Length.EqualTo(saved + 2).And.EqualTo(ReadTimelessHistory("whole.csv")));
    }

    [Test]
    public void AResumedRunTakesATighterToleranceFromItsFile()
    {
        string Problem(string tolerance) => Write("p.toml", Peak.Replace("max_steps = 3", $"tolerance = {tolerance}"));
        Succeed("solve", Problem("1"), "--save", "run", "--history", "loose.csv");

        Succeed("solve", Problem("0.1"), "--resume", "run", "--save", "run", "--history", "resumed.csv");
        Succeed("solve", "p.toml", "--history", "whole.csv");

        Assert.That(ReadTimelessHistory("resumed.csv"), Is.EqualTo(ReadTimelessHistory("whole.csv")));
        Assert.That(ReadCsv("resumed.csv"), Has.Count.GreaterThan(ReadCsv("loose.csv").Count));
        Run("solve", "p.toml", "--resume", "run", "--set", "space.degree=3").Expect(2, "degree");
        Run("solve", "--resume", "run", "--history", "run").Expect(2, "would overwrite the input");
    }

    [Test]
    public void ATruncatedRunIsRefused()
    {
        Succeed("solve", Write("p.toml", Peak), "--save", "run");
        File.WriteAllBytes(At("run"), File.ReadAllBytes(At("run"))[..^40]);

        Run("solve", "--resume", "run").Expect(2, "run", "truncated");
    }

    [TestCase("INT")]
    [TestCase("TERM")]
    public void ASignalEndsWithTheOutputsOfTheLastWholeStep(string signal)
    {
        Process process = StartAndReach(3,
            [.. Endless, "--history", "h.csv", "--vtk", "u.vtu", "--report", "r.html", "--save", "run"]);

        Shell($"kill -{signal} {process.Id}").Expect(0);
        Finished run = Finished.Await(process).Expect(130);

        Assert.That(run.Output, Does.Contain("Wrote h.csv, u.vtu, r.html, run."));
        Assert.That(ReadCsv("h.csv"),
            Has.Count.GreaterThanOrEqualTo(3).And.Count.EqualTo(SavedRun.Load(At("run")).State.History.Count));
        Assert.That(Read("u.vtu"), Does.Contain($"NumberOfCells=\"{ReadCsv("h.csv")[^1]["cells"]}\""));
    }

    // Returns once the row of a step has appeared. env undoes the ignoring of SIGINT that a background job inherits.
    private Process StartAndReach(int step, string[] arguments)
    {
        Prerequisites.Require(OperatingSystem.IsLinux(), "This test uses Linux's tools.");
        Process process = Start(Program("env"), ["--default-signal=INT", Executable, .. arguments]);
        while (process.StandardOutput.ReadLine() is { } line)
        {
            if (line.TrimStart().StartsWith($"{step} ", StringComparison.Ordinal)) return process;
        }

        throw new AssertionException($"The run ended before step {step}: {Finished.Await(process)}");
    }
}
