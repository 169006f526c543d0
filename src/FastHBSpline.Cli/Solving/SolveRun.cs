namespace FastHBSpline.Cli.Solving;

/// <summary>
/// One adaptive run of the command: it shows and keeps each step as it ends, and writes the outputs however it stops.
/// </summary>
internal sealed class SolveRun(ProblemFile file, AdaptiveOptions options, AdaptiveState? saved, RunOutputs outputs, bool json,
    Session session)
{
    private readonly Lock gate = new();
    private AdaptiveState? last;
    private bool over;

    public ExitStatus Run()
    {
        using var display = new RunDisplay(json ? Screen.None : Screen.Output, file);
        if (saved is not null) session.Together(() => Accept(saved, display));

        Outcome outcome = Loop(display);
        display.ShowStop(outcome);
        display.Status.Show("writing the outputs");
        outcome = outputs.Finish(outcome, options.Execution, session);
        display.ShowSummary(outcome, outputs);
        if (json && Session.IsLeader) RunJson.Print(outcome, outputs);
        return outcome.Status == ExitStatus.Done && outputs.Failures is [var first, ..] ? first.Status : outcome.Status;
    }

    private Outcome Loop(RunDisplay display)
    {
        AdaptiveOptions watched = options with
        {
            OnStep = state => Accept(state, display),
            Execution = options.Execution with { Progress = display.Status },
        };
        try
        {
            return Outcome.Of(session.Interruptibly(() => file.Locating(() => Solve(watched, display))));
        }
        catch (Exception error) when (Failure.From(error) is { } failure && session.World?.IsBroken != true)
        {
            // A loop that was left behind may yet finish a step. From here on that changes nothing.
            lock (gate) over = true;
            if (last is null) throw;
            return Outcome.Of(last, failure);
        }
    }

    private AdaptiveResult Solve(AdaptiveOptions watched, IProgress<AdaptiveProgress> progress) => (session.World, saved) switch
    {
        (null, null) => Adaptive.Solve(file.Problem, FirstSpace(), watched, progress, session.Token),
        (null, { } state) => Adaptive.Resume(state, watched, progress, session.Token),
        ({ } world, null) => DistributedAdaptive.Solve(world, file.Problem, FirstSpace(), watched, progress, session.Token),
        ({ } world, { } state) => DistributedAdaptive.Resume(world, state, watched, progress, session.Token),
    };

    private Space FirstSpace() => session.Together(() => file.CreateSpace(cancellation: session.Token));

    // The step is saved before its row appears, so a row on the screen is a step that a kill cannot lose.
    private void Accept(AdaptiveState state, RunDisplay display)
    {
        lock (gate)
        {
            if (over) return;
            last = state;
            if (Session.IsLeader) outputs.AddStep(state, display);
            display.ShowSteps(state);
        }
    }
}
