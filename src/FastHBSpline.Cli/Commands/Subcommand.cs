using System.CommandLine;

namespace FastHBSpline.Cli.Commands;

/// <summary>One of fasthb's commands: its options, the examples in its help, and what it does.</summary>
internal abstract class Subcommand(string name, string description) : Command(name, description)
{
    public abstract string Usage { get; }

    protected Option<bool> JsonOption { get; } = new("--json")
    {
        Description = "Print one JSON object, and nothing else, on standard output.",
        Arity = ArgumentArity.Zero,
    };

    public abstract ExitStatus Run(ParseResult line, Session session);

    /// <summary>
    /// An option with one value. Numbers arrive as text too, so that a bad one gets a message with the allowed range.
    /// </summary>
    protected static Option<string> Option(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    protected static int? Count(ParseResult line, Option<string> option) => line.GetValue(option) switch
    {
        null => null,
        string text when int.TryParse(text, out int count) && count >= 1 => count,
        string text => throw new InvalidInputException($"{option.Name} takes a whole number of at least 1, not '{text}'."),
    };

    protected static OutputFile? Output(ParseResult line, Option<string> option) =>
        line.GetValue(option) is { } path ? new OutputFile(option.Name, path) : null;
}
