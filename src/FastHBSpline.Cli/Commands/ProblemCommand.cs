using System.CommandLine;

namespace FastHBSpline.Cli.Commands;

/// <summary>A command that works on a problem: a file or a built-in example, with keys set on the command line.</summary>
internal abstract class ProblemCommand : Subcommand
{
    private readonly Argument<string?> path = new("FILE") { Description = "A problem file.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string> example = Option("--example", "NAME", "Use a built-in problem in place of FILE.");
    private readonly Option<string> threads = Option("--threads", "N", "The most threads to use. [default: all cores]");
    private readonly Option<string[]> set = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Set any key of the problem file to a TOML value. Repeatable.",
    };

    protected ProblemCommand(string name, string description) : base(name, description)
    {
        Add(path);
        Add(example);
        Add(set);
        Add(threads);
        Add(JsonOption);
    }

    protected static void RequireOneRank(string work)
    {
        if (Session.HasSeveralRanks) throw new InvalidInputException($"{work} is not distributed. Run it without mpirun.");
    }

    protected string[] Settings(ParseResult line) => line.GetValue(set) ?? [];

    protected Execution ExecutionOf(ParseResult line, ProblemFile file) =>
        Count(line, threads) is { } count ? file.Options.Execution with { Threads = count } : file.Options.Execution;

    /// <summary>The problem that the line names, or null if it names none.</summary>
    protected ProblemFile? TryLoad(ParseResult line) => (line.GetValue(path), line.GetValue(example)) switch
    {
        (null, null) => null,
        ({ } file, null) => ProblemFile.Load(file, Settings(line)),
        (null, { } name) => ProblemFile.Example(name, Settings(line)),
        _ => throw new InvalidInputException("give either a problem file or --example, not both."),
    };

    protected ProblemFile Load(ParseResult line) => TryLoad(line)
        ?? throw new InvalidInputException($"name a problem file, or a built-in problem as in 'fasthb {Name} --example cube'.");
}
