using System.CommandLine;
using FastHBSpline.Cli.Solving;

namespace FastHBSpline.Cli.Commands;

internal sealed class SolveCommand : ProblemCommand
{
    private readonly Option<string> history = Option("--history", "F.csv", "Write a row for each step, with every digit.");
    private readonly Option<string> vtk = Option("--vtk", "F.vtu", "Write the last step for ParaView, or with F.pvd every step.");
    private readonly Option<string> report = Option("--report", "F.html",
        "Write a page with the mesh, the solution and the plots.");
    private readonly Option<string> save = Option("--save", "F", "Save the run after each step.");
    private readonly Option<string> resume = Option("--resume", "F", "Continue a saved run. FILE is then optional.");

    public SolveCommand() : base("solve", "Run the adaptive loop: solve, estimate, mark, refine.")
    {
        foreach (Option option in new[] { history, vtk, report, save, resume }) Add(option);
    }

    public override string Usage => """
          fasthb solve --example cube
          fasthb solve ring.toml --set space.degree=3 --set adapt.tolerance=1e-4 --report ring.html
          fasthb solve ring.toml --save ring.run --vtk ring.pvd
          fasthb solve --resume ring.run --save ring.run --set adapt.tolerance=1e-6
          mpirun -n 4 fasthb solve ring.toml --set solver.backend=petsc
        """;

    public override ExitStatus Run(ParseResult line, Session session)
    {
        try
        {
            if (Session.HasSeveralRanks) session.JoinRanks();
        }
        catch (FastHBSplineException)
        {
            Prepare(line, session); // A fault in the input comes first, and a back end that is not distributed is one.
            throw;
        }

        return session.Interruptibly(() => session.Together(() => Prepare(line, session))).Run();
    }

    private SolveRun Prepare(ParseResult line, Session session)
    {
        string? savedPath = line.GetValue(resume);
        SavedRun? saved = savedPath is null ? null : SavedRun.Load(savedPath);
        ProblemFile file = saved is null ? Load(line) : Continued(line, saved);
        AdaptiveOptions options = file.Options with { Execution = ExecutionOf(line, file) };
        if (Session.HasSeveralRanks && options.Solver.Backend != Backend.Petsc)
        {
            throw new InvalidInputException(
                $"fasthb was started on {Communicator.LaunchedRanks} ranks, but the back end "
                + $"'{options.Solver.Backend.ToString().ToLowerInvariant()}' is not distributed. "
                + "Add --set solver.backend=petsc, or run it without mpirun.");
        }

        var outputs = new RunOutputs(file, Output(line, history), Output(line, vtk), Output(line, report), Output(line, save));
        outputs.Check(savedPath);
        return new SolveRun(file, options, saved?.State, outputs, line.GetValue(JsonOption), session);
    }

    // A problem that is named beside the saved run must be the saved one, but it may stop later or use another solver.
    private ProblemFile Continued(ParseResult line, SavedRun saved)
    {
        if (TryLoad(line) is not { } named) return ProblemFile.Resume(saved, Settings(line));
        named.CheckContinues(saved);
        return named;
    }
}
