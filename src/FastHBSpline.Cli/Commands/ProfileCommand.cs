using System.CommandLine;
using System.Globalization;
using FastHBSpline.Cli.Profiling;
using FastHBSpline.Cli.Report;

namespace FastHBSpline.Cli.Commands;

internal sealed class ProfileCommand : ProblemCommand
{
    private readonly Option<string> degrees = Option("--degrees", "LIST",
        "A range such as 2..6, or a list such as 2,4. [default: 2..4]");
    private readonly Option<string> error =
        Option("--error", "E", "Refine until the H1 error is at most E. [default: stop where the problem says]");
    private readonly Option<string> repeat = Option("--repeat", "N",
        "Time each phase at least N times, and keep the best. [default: 3]");
    private readonly Option<string> report = Option("--report", "F.html", "Write a page with the plots.");

    public ProfileCommand() : base("profile", "Compare the cost of degrees on a problem, by default on the cube.")
    {
        foreach (Option option in new[] { degrees, error, repeat, report }) Add(option);
    }

    public override string Usage => """
          fasthb profile --degrees 2..6
          fasthb profile ring.toml --degrees 2,3,4 --error 1e-5 --report profile.html
          fasthb profile ring.toml --set space.cells=64 --json
        """;

    public override ExitStatus Run(ParseResult line, Session session)
    {
        RequireOneRank("'profile'");
        ProblemFile file = session.Interruptibly(() => TryLoad(line) ?? ProblemFile.Example("cube", Settings(line)));
        int[] wanted = ParseDegrees(line.GetValue(degrees) ?? "2..4");
        double? target = ParseError(line.GetValue(error), file);
        OutputFile? page = Output(line, report);
        OutputFile.Check([page], file.InputPaths);

        using var status = new StatusLine(Screen.Errors);
        var profiler = new Profiler(file, ExecutionOf(line, file), target, Count(line, repeat) ?? 3, status, session.Token);
        Profile profile = session.Interruptibly(() => file.Locating(() => profiler.Measure(wanted)));
        status.Hide();

        foreach (string warning in profile.Warnings) Screen.Errors.Warning(warning);
        if (line.GetValue(JsonOption)) Json.Print(profile.ToJson());
        else Print(profile);
        if (page is not null)
        {
            page.WriteText(writer => ProfileReport.Write(writer, file, profile));
            if (!line.GetValue(JsonOption)) Screen.Output.Line($"Wrote {page.Path}.");
        }

        return profile.IsComplete ? ExitStatus.Done : ExitStatus.Failed;
    }

    private static void Print(Profile profile)
    {
        Screen screen = Screen.Output;
        foreach ((string heading, Column<DegreeCost>[] columns) in profile.Tables())
        {
            screen.Heading(heading);
            screen.Table(columns, profile.Costs);
            screen.Line();
        }

        foreach (string conclusion in profile.Conclusions()) screen.Line(conclusion);
    }

    private static int[] ParseDegrees(string text)
    {
        const int Highest = 8;
        var degrees = new SortedSet<int>();
        foreach (string part in text.Split(','))
        {
            string[] ends = part.Split("..");
            if (ends.Length > 2 || !int.TryParse(ends[0], out int first) || !int.TryParse(ends[^1], out int last)
                || first < 1 || last < first || last > Highest)
            {
                throw new InvalidInputException($"--degrees takes degrees from 1 to {Highest}, as in 2..6 or 2,4, not '{text}'.");
            }

            degrees.UnionWith(Enumerable.Range(first, last - first + 1));
        }

        return [.. degrees];
    }

    private static double? ParseError(string? text, ProblemFile file)
    {
        if (text is null) return null;
        if (file.Problem.Exact is null) throw new InvalidInputException("--error needs the key equation.exact.", file.Name);
        return double.TryParse(text, NumberStyles.Float, null, out double error) && error > 0 && double.IsFinite(error)
            ? error
            : throw new InvalidInputException($"--error takes a positive number such as 1e-4, not '{text}'.");
    }
}
