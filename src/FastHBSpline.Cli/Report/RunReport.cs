using System.Text.Json.Nodes;
using FastHBSpline.Cli.Solving;
using static FastHBSpline.Cli.Terminal.Readable;

namespace FastHBSpline.Cli.Report;

/// <summary>Collects the solutions of a run's steps, and writes its page.</summary>
internal sealed class RunReport
{
    // With plotly.js (1.1 MB), the lattice (under 1 MB) and the text, these keep a page under 10 MB.
    private const int MaxFrames = 40, MaxFrameBytes = 7_000_000, LastSamples = 500_000, EarlierSamples = 1_000_000;
    private const int MaxRows = 500;

    private readonly List<(int Step, Solution Solution)> steps = [];
    private int stride = 1;

    /// <summary>Keeps the latest step, and of a long run only every second, fourth, ... step before it.</summary>
    public void Add(AdaptiveState state)
    {
        if (steps.Count >= MaxFrames) stride *= 2;
        steps.RemoveAll(kept => (kept.Step - 1) % stride != 0);
        steps.Add((state.History[^1].Step, state.Solution));
    }

    public void Write(TextWriter writer, ProblemFile file, Outcome outcome, Execution execution)
    {
        Step[] history = Step.All(outcome.Last.History);
        StepRecord last = history[^1].Record;
        Space space = outcome.Last.Solution.Space;
        (string, string)[] error = last.H1Error is null ? [] : [("H¹ error", Scientific(last.H1Error))];

        var page = new HtmlPage(writer, $"FastHBSpline: {Path.GetFileName(file.Name)}");
        page.Element("p", outcome.Summary, outcome.Status == ExitStatus.Done ? null : "warning");
        foreach (string warning in outcome.Last.Warnings) page.Element("p", warning, "warning");
        page.Facts(
        [
            ("Degree", Degrees.Describe(space)),
            ("Unknowns", Count(last.Dofs)),
            ("Cells", Count(last.Cells)),
            ("Levels", Count(last.Levels)),
            ("Estimator", Scientific(last.Estimator)),
            .. error,
            ("Time", Duration(history.Sum(step => step.Seconds))),
        ]);
        page.Include("run.html");
        page.Table("History",
        [
            .. Step.Columns(withErrors: last.H1Error is not null),
            new("marked", step => Count(step.Record.Marked)),
            new("solver", step => step.Record.Solver),
            new("iterations", step => Count(step.Record.Iterations)),
        ], history);
        IEnumerable<QuantityRow> quantities = QuantityRow.Of(outcome.Quantities);
        if (quantities.Any()) page.Table("Quantities", QuantityRow.Columns(outcome.Quantities), quantities.Take(MaxRows));
        if (quantities.Skip(MaxRows).Any()) page.Element("p", $"These are the first {MaxRows} rows; --json has all.", "note");
        page.ProblemFile(file);

        PatchChart[] charts = [.. space.Domain.Patches.Select((_, index) => new PatchChart(space, index))];
        page.Finish(new JsonObject
        {
            ["dimension"] = space.Dimension,
            ["degree"] = Degrees.Lowest(space),
            ["steps"] = history.ToJson(step => step.ToJson()),
            ["geometry"] = Lattice.Pack(space, charts),
            ["frames"] = PackFrames(charts, execution).ToJson(frame => frame),
        }, "slice.js", "paint.js", "viewer.js", "run.js");
    }

    private List<string> PackFrames(PatchChart[] charts, Execution execution)
    {
        string[] frames = new string[steps.Count];
        Parallel.For(0, frames.Length, new ParallelOptions { MaxDegreeOfParallelism = execution.Threads }, i =>
            frames[i] = Frame.Pack(steps[i].Step, steps[i].Solution, charts,
                i == frames.Length - 1 ? LastSamples : EarlierSamples / frames.Length));

        // The meshes are exact, so they grow without bound. The largest before the last give way.
        List<string> kept = [.. frames];
        while (kept.Count > 1 && kept.Sum(frame => (long)frame.Length) > MaxFrameBytes)
            kept.Remove(kept[..^1].MaxBy(frame => frame.Length)!);
        return kept;
    }
}
