using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.Reference;

/// <summary>Every row of every reference history, from its problem file.</summary>
[Parallelizable(ParallelScope.All)]
public class HistoryTests
{
    [Test]
    public void EveryHistoryIsTested() => Assert.That(
        Directory.GetFiles(Prerequisites.Shared("reference"), "*.csv").Select(Path.GetFileNameWithoutExtension),
        Is.EquivalentTo(ReferenceHistory.Names));

    [Test]
    public void HistoryIsReproduced(
        [ValueSource(typeof(ReferenceHistory), nameof(ReferenceHistory.Names))] string name,
        [Values(Backend.CSparse, Backend.Auto, Backend.Iterative)] Backend backend)
    {
        ProblemFile file = ReferenceHistory.Problem(name, $"solver.backend=\"{backend}\"");
        AdaptiveResult result = Adaptive.Solve(file.Problem, file.CreateSpace(), file.Options);
        StepRecord[] rows = ReferenceHistory.Rows(name);
        foreach (var (actual, expected) in result.History.Zip(rows))
            ReferenceHistory.AssertSame(actual, expected, backend == Backend.CSparse);
        Assert.That(result.History, Has.Count.EqualTo(rows.Length), result.Message);
        Assert.That(result.Warnings, Is.Empty);
    }
}
