using System.Xml.Linq;

namespace FastHBSpline.Cli.Tests;

/// <summary>The command under real mpirun, with data in shared memory and start-up on loopback.</summary>
public sealed class RanksTests : CommandTest
{
    private static readonly string[] Petsc = ["--set", "solver.backend=\"petsc\""];

    [Test]
    public void OneRankPrintsAndWritesAndTheRunResumesOnAnotherNumber()
    {
        string problem = Write("peak.toml", Peak);
        Succeed("solve", problem, "--set", "adapt.max_steps=5", "--history", "alone.csv");

        Finished first = OnRanks(3, ["solve", problem, .. Petsc, "--json", "--save", "run.fhb", "--vtk", "u.pvtu"]).Expect(0);
        Assert.That(first.Json["steps"]!.AsArray(), Has.Count.EqualTo(3));
        string[] pieces =
            [.. XDocument.Load(At("u.pvtu")).Descendants("Piece").Select(piece => At((string)piece.Attribute("Source")!))];
        Assert.That(pieces, Has.Length.EqualTo(3).And.All.Matches<string>(File.Exists));

        Finished second = OnRanks(2,
            ["solve", "--resume", "run.fhb", "--set", "adapt.max_steps=5", "--history", "ranks.csv"]).Expect(0);
        Assert.That(second.Output.ToCharArray(), Has.None.EqualTo('\u001b'));
        var (alone, ranks) = (ReadCsv("alone.csv"), ReadCsv("ranks.csv"));
        Assert.That(ranks.Select(row => row["dofs"]), Is.EqualTo(alone.Select(row => row["dofs"])));
        Assert.That(Number(ranks[^1]["h1_error"]), Is.EqualTo(Number(alone[^1]["h1_error"])).Within(1e-4).Percent);
    }

    [TestCase(2, "distributed", "solver.backend=\"cholmod\"")]
    [TestCase(2, "sqrt", "equation.source=\"sqrt(0.99 - x*y)\"", "space.cells=64")]
    [TestCase(3, "iterations", "solver.max_iterations=1", "solver.petsc_options=\"-pc_type none\"", "space.cells=8")]
    public void AnErrorEndsAllRanksWithOneMessageAndItsStatus(int status, string cause, params string[] settings)
    {
        Finished run = OnRanks(3,
            ["solve", Write("peak.toml", Peak), .. Petsc, .. settings.SelectMany(setting => new[] { "--set", setting })]);
        Assert.That(run.Expect(status).Errors.Split('\n'), Has.One.StartsWith("error:").And.Some.Contains(cause));
    }

    [Test]
    public void AnOutputThatOnlyTheFirstRankChecksStopsTheOthersToo() =>
        OnRanks(2, ["solve", Write("peak.toml", Peak), .. Petsc, "--history", "missing/history.csv"]).Expect(2, "missing");

    [Test]
    public void ARankThatFailsAloneSaysWhichItIsInPlainText()
    {
        Finished run = OnRanks(1, ["example", ":", "-n", "1", Executable, "inspect", "missing.toml"]);
        Assert.That(run.Expect(2).Errors.Split('\n'), Has.One.StartsWith("error: rank 1:").And.Some.Contains("missing.toml"));
        Assert.That((run.Output + run.Errors).ToCharArray(), Has.None.EqualTo('\u001b'));
    }

    private Finished OnRanks(int ranks, string[] arguments)
    {
        Prerequisites.Require(LinearSolver.Backends().Single(status => status.Backend == Backend.Petsc).IsAvailable,
            "The PETSc shim is not built.");
        return Finished.Await(Start(Program("mpirun"),
        [
            "-n", $"{ranks}", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--stdin", "none",
            "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "btl_vader_single_copy_mechanism", "none",
            "--mca", "oob_tcp_if_include", "lo", Executable, .. arguments,
        ]));
    }
}
