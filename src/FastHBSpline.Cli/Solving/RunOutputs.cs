using FastHBSpline.Cli.Report;

namespace FastHBSpline.Cli.Solving;

/// <summary>The files of a run. One that fails neither stops the run nor keeps the others from being written.</summary>
internal sealed class RunOutputs(ProblemFile file, OutputFile? history, OutputFile? vtk, OutputFile? report, OutputFile? save)
{
    private readonly RunReport? page = report is null ? null : new RunReport();
    private readonly OutputFile? vtk = Session.HasSeveralRanks && Extension(vtk) == ".vtu"
        ? vtk! with { Path = Path.ChangeExtension(vtk.Path, ".pvtu") }
        : vtk;

    // For each option, how its latest attempt went: null if it went well.
    private readonly Dictionary<string, Failure?> attempts = [];

    public IReadOnlyList<Failure> Failures => [.. attempts.Values.OfType<Failure>()];

    public IReadOnlyList<string> Written =>
        [.. All.Where(output => attempts[output.Option] is null).Select(output => output.Path)];

    private IEnumerable<OutputFile> All => new[] { history, vtk, report, save }.OfType<OutputFile>();

    public void Check(string? resumedPath)
    {
        if (!All.Any()) return;

        // Saving over the run that is being resumed is how a run goes on in one file.
        List<string> inputs = [.. file.InputPaths];
        if (resumedPath is not null && save?.Is(resumedPath) != true) inputs.Add(resumedPath);
        OutputFile.Check(All.Where(output => Session.IsLeader || output == vtk), inputs);
        if (vtk is null) return;
        if (Extension(vtk) is not (".vtu" or ".pvd" or ".pvtu"))
            throw new InvalidInputException($"--vtk takes a name that ends in .vtu, .pvd or .pvtu, not '{vtk.Path}'.");
        IEnumerable<string> others = inputs.Concat(All.Where(output => output != vtk).Select(output => output.Path));
        if (others.FirstOrDefault(other => VtkFile.IsPartOf(vtk.Path, other)) is { } part)
            throw new InvalidInputException($"--vtk {vtk.Path} would overwrite {part} with one of its parts.");
    }

    public void AddStep(AdaptiveState state, RunDisplay display)
    {
        page?.Add(state);
        if (save is not null) Keep(save, () => file.Save(save.Path, state));
        if (Extension(vtk) == ".pvd")
            Keep(vtk!, () => VtkFile.WriteStep(vtk!.Path, state.History[^1].Step, state.Solution, state.Problem, state.Estimate));

        void Keep(OutputFile output, Action write)
        {
            display.Status.Show($"writing {output.Option} for step {state.History[^1].Step}");
            if (Attempt(output.Option, write) is { } failure) display.Warn($"step {state.History[^1].Step}: {failure.Message}");
        }
    }

    /// <summary>Writes what is written once, cheapest first, and returns the outcome with the problem's quantities.</summary>
    public Outcome Finish(Outcome outcome, Execution execution, Session session)
    {
        AdaptiveState last = outcome.Last;
        if (Session.IsLeader && history is not null)
            Attempt(history.Option, () => history.WriteText(writer => HistoryFile.Write(writer, last.History)));
        if (vtk is not null && Extension(vtk) != ".pvd") Attempt(vtk.Option, () => WriteVtk(vtk.Path, last, execution, session));
        if (!Session.IsLeader) return outcome;

        if (file.Quantities.Count > 0)
            Attempt("quantities",
                () => outcome = outcome with { Quantities = file.Locating(() => file.Evaluate(last.Solution, execution)) });
        if (report is not null)
            Attempt(report.Option, () => report.WriteText(writer => page!.Write(writer, file, outcome, execution)));
        return outcome;
    }

    private static void WriteVtk(string path, AdaptiveState last, Execution execution, Session session)
    {
        if (Path.GetExtension(path).Equals(".vtu", StringComparison.OrdinalIgnoreCase))
        {
            VtkFile.Write(path, last.Solution, last.Problem, last.Estimate, execution);
            return;
        }

        (int piece, int pieces) = (session.World?.Rank ?? 0, session.World?.Size ?? 1);
        session.Together(() => VtkFile.WritePiece(path, piece, pieces, last.Solution, last.Problem, last.Estimate, execution));
        if (Session.IsLeader) VtkFile.WriteIndex(path, pieces, last.Problem, last.Estimate);
    }

    private static string? Extension(OutputFile? output) => Path.GetExtension(output?.Path)?.ToLowerInvariant();

    private Failure? Attempt(string name, Action write)
    {
        try
        {
            write();
            return attempts[name] = null;
        }
        catch (Exception error) when (Failure.From(error) is { } failure)
        {
            return attempts[name] = failure;
        }
    }
}
