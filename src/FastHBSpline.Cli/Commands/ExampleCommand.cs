using System.CommandLine;

namespace FastHBSpline.Cli.Commands;

internal sealed class ExampleCommand : Subcommand
{
    private readonly Argument<string?> name = new("NAME")
    {
        Description = "The problem to print.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public ExampleCommand() : base("example", "List the built-in problems, or print one as a problem file.") => Add(name);

    public override string Usage => """
          fasthb example
          fasthb example lshape > mine.toml
        """;

    public override ExitStatus Run(ParseResult line, Session session)
    {
        if (line.GetValue(name) is { } wanted)
        {
            Screen.Output.Line(ProblemFile.Example(wanted).Text.TrimEnd());
            return ExitStatus.Done;
        }

        Screen.Output.Table(
            [new("name", example => example.Name, IsText: true), new("problem", example => example.Description, IsText: true)],
            Examples.All);
        Screen.Output.Line("\nRun one with 'fasthb solve --example NAME', or print it with 'fasthb example NAME'.");
        return ExitStatus.Done;
    }
}
