using static FastHBSpline.Cli.Terminal.Readable;

namespace FastHBSpline.Cli.Solving;

/// <summary>What a person sees of a run: a row for each step as it ends, the phase under way, and a summary.</summary>
internal sealed class RunDisplay(Screen screen, ProblemFile file) : IProgress<AdaptiveProgress>, IDisposable
{
    private readonly HashSet<string> warned = [];
    private IReadOnlyList<Column<Step>> columns = [];
    private int rowsShown;
    private volatile bool stopped;

    public StatusLine Status { get; } = new(Screen.Errors);

    public void Report(AdaptiveProgress progress)
    {
        if (Screen.Errors.IsTerminal && !stopped)
            Status.Show(
                $"step {progress.Step}: {progress.Phase.ToString().ToLowerInvariant()}, {Count(progress.Dofs, "unknown")}");
    }

    /// <summary>Shows the rows and warnings that are new: one step's, or all those of a resumed run.</summary>
    public void ShowSteps(AdaptiveState state)
    {
        Status.Hide();
        if (rowsShown == 0)
        {
            Space space = state.Solution.Space;
            columns = Step.Columns(withErrors: state.History[0].H1Error is not null);
            screen.Line($"{file.Name}: {space.Dimension}D, degree {Degrees.Describe(space)}, "
                + $"optimal rate {Ratio(Degrees.OptimalRate(space))}");
            screen.Heading(Row(column => column.Heading));
        }

        for (; rowsShown < state.History.Count; rowsShown++)
            screen.Line(Row(column => column.Format(Step.At(state.History, rowsShown))));
        foreach (string warning in state.Warnings) Warn(warning);
    }

    public void Warn(string warning)
    {
        Status.Hide();
        if (warned.Add(warning)) Screen.Errors.Warning(warning);
    }

    public void ShowStop(Outcome outcome)
    {
        stopped = true;
        Status.Hide();
        foreach (string warning in outcome.Last.Warnings) Warn(warning);
        screen.Line();
        if (outcome.Status is ExitStatus.Done or ExitStatus.Interrupted) screen.Heading(outcome.Summary);
        else Screen.Errors.Error(outcome.Message);
    }

    public void ShowSummary(Outcome outcome, RunOutputs outputs)
    {
        Status.Hide();
        if (!Session.IsLeader) return;
        IReadOnlyList<StepRecord> history = outcome.Last.History;
        PhaseTime[] phases = Phases.Total(history);
        string iterations = history[^1].Iterations > 0 ? $", {Count(history[^1].Iterations, "iteration")}" : "";
        screen.Line($"Time: {Duration(phases.Sum(phase => phase.Seconds))} "
            + $"({string.Join(", ", phases.Select(phase => $"{phase.Name} {Duration(phase.Seconds)}"))}).");
        screen.Line($"Solver of the last step: {history[^1].Solver}{iterations}.");
        if (outputs.Written is { Count: > 0 } written) screen.Line($"Wrote {string.Join(", ", written)}.");
        if (outcome.Quantities.Count > 0)
        {
            screen.Line();
            screen.Table(QuantityRow.Columns(outcome.Quantities), QuantityRow.Of(outcome.Quantities));
        }

        foreach (Failure failure in outputs.Failures) Screen.Errors.Error(failure.Message);
    }

    public void Dispose() => Status.Dispose();

    // The widths are fixed, because later rows are not known yet.
    private string Row(Func<Column<Step>, string> cell) =>
        string.Join(' ', columns.Select(column => cell(column).PadLeft(column.Width)));
}
