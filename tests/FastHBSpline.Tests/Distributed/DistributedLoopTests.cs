using System.Globalization;
using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.Distributed;

/// <summary>The library under real mpirun.</summary>
public sealed class DistributedLoopTests
{
    private static readonly Lazy<Dictionary<string, string[]>> Faults = new(() => Mpirun.Scenario(3, 3, "faults"));

    [Test]
    public void GivesTheReferenceHistories([Values(1, 2, 4)] int ranks)
    {
        string[] names = ["cube-p2", "general-3d", "fichera", "truncated-basis", "ring-mixed", "cells-admissible"];
        Dictionary<string, string[]> histories =
            Mpirun.Scenario(ranks, ranks, ["histories", .. names.Select(name => Prerequisites.Shared($"reference/{name}.toml"))]);
        foreach (string name in names)
        {
            string[] reference = File.ReadAllLines(Prerequisites.Shared($"reference/{name}.csv"))[1..];
            Assert.That(histories[name], Has.Length.EqualTo(reference.Length), name);
            foreach (var (ours, theirs) in histories[name].Zip(reference))
            {
                foreach (var (column, (value, expected)) in Numbers(ours).Zip(Numbers(theirs)).Index())
                {
                    double tolerance = column is >= 4 and <= 6 ? 1e-4 * expected + 1e-8 : 0;
                    Assert.That(value, Is.EqualTo(expected).Within(tolerance), $"{name}: {ours} against {theirs}");
                }
            }
        }
    }

    [TestCase("source", "InvalidInputException: .*sqrt")]
    [TestCase("memory", "ResourceLimitException: .*memory")]
    [TestCase("mesh", "InvalidInputException: .*different meshes")]
    [TestCase("output", "IOException: the disk is full")]
    [TestCase("cancel", "Cancelled after 2")]
    [TestCase("option", "InvalidInputException: .*nonsense")]
    [TestCase("stall", "SolverException: .*after 2 iterations")]
    [TestCase("backend", "InvalidInputException: .*petsc")]
    [TestCase("outer", "ResourceLimitException: early")]
    public void AFailureOnOneRankEndsAllInTheSameWay(string fault, string outcome) =>
        Assert.That(Faults.Value[fault].Single(), Does.Match("^" + outcome));

    [Test]
    public void ACallbacksExceptionStaysAsItIsOnItsOwnRank() => Assert.That(Faults.Value["callback"],
        Is.EquivalentTo(
            new[] { "FormatException: mine", "InvalidOperationException: Rank 2 failed: System.FormatException: mine" }));

    [TestCase("none", "gmres/multilevel", 8)]
    [TestCase("cg", "cg/multilevel", 8)]
    [TestCase("hypre", "cg/hypre", 8)]
    [TestCase("mumps", "preonly/cholesky", 8)]
    [TestCase("tiny", "gmres/multilevel", 1)]
    public void AfterAllThoseFailuresItMatchesOneProcess(string name, string method, int cells) =>
        Assert.That(Faults.Value[name].Single(), Is.EqualTo(InOneProcess(3, method, cells)));

    [Test]
    public void SolvesAPureNeumannProblem() => Assert.That(Faults.Value["neumann"].Single(),
        Is.EqualTo(InOneProcess(3, "gmres/multilevel", 8, "cos(pi*x)*cos(pi*y)", BoundaryCondition.Neumann(null))));

    [Test]
    public void RunsOnTheCommunicatorsOfAHostThatOwnsMpi()
    {
        Dictionary<string, string[]> halves = Mpirun.Scenario(4, 2, "halves");
        Assert.That(halves["half0of2"].Single(), Is.EqualTo(InOneProcess(2, "gmres/multilevel", 8)));
        Assert.That(halves["half1of2"].Single(), Is.EqualTo(InOneProcess(3, "gmres/multilevel", 8)));
    }

    private static IEnumerable<double> Numbers(string row) =>
        row.Split(',').Select(cell => cell.Length == 0 ? 0 : double.Parse(cell, CultureInfo.InvariantCulture));

    private static string InOneProcess(int steps, string method, int cells,
        string exact = "exp(-100*((x-0.5)^2 + (y-0.5)^2))", params BoundaryCondition[] boundaries)
    {
        Domain square = Domain.Box((0, 1), (0, 1));
        StepRecord step = Adaptive.Solve(new Problem(square) { Exact = exact, Boundaries = boundaries },
            Space.Create(square, new SpaceOptions { Cells = cells }), new AdaptiveOptions { MaxSteps = steps }).History[^1];
        return FormattableString.Invariant(
            $"MaxSteps after {steps} by petsc/{method}: {step.Dofs} DOFs, {step.Nonzeros} nonzeros, error {step.H1Error:g5}");
    }
}
