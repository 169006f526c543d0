using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using FastHBSpline.Text;

namespace FastHBSpline.Cli.Commands;

/// <summary>Parses the arguments, and runs the command that they name or shows the help.</summary>
internal static class CommandLine
{
    private const string Usage = """
          fasthb solve --example cube --report cube.html
          fasthb example peak > peak.toml
          fasthb solve peak.toml --set space.degree=3 --vtk peak.vtu
          fasthb solve --help

        Exit status:
          0 done, 2 bad input, 3 the solver failed or a resource limit was met, 130 interrupted
        """;

    public static ExitStatus Run(string[] arguments, Session session)
    {
        var root = new RootCommand("Solves elliptic problems in 2D and 3D on adaptive hierarchical B-splines.")
        {
            new SolveCommand(), new AssembleCommand(), new ProfileCommand(),
            new InspectCommand(), new ExampleCommand(), new BackendsCommand(),
        };
        root.Directives.Clear();
        ParseResult line = root.Parse(arguments.Length > 0 ? arguments : ["--help"],
            new ParserConfiguration { ResponseFileTokenReplacer = null });
        Command command = line.CommandResult.Command;

        if (line.Action is not (null or ParseErrorAction))
        {
            line.Invoke(new InvocationConfiguration { Output = Screen.Output.Writer });
            if (line.Action is HelpAction) Screen.Output.Line($"Examples:\n{(command as Subcommand)?.Usage ?? Usage}");
            return ExitStatus.Done;
        }

        if (FindMistake(line) is { } mistake)
            throw new InvalidInputException($"{mistake}\nSee 'fasthb {(command == root ? "" : command.Name + " ")}--help'.");
        return ((Subcommand)command).Run(line, session);
    }

    private static string? FindMistake(ParseResult line)
    {
        Command command = line.CommandResult.Command;
        if (command is RootCommand && line.UnmatchedTokens is [string word, ..])
            return $"'{word}' is not a command. {Spelling.Suggest(word, [.. command.Subcommands.Select(known => known.Name)])}";

        string[] options = [.. command.Options.Select(known => known.Name)];

        // The parser takes a mistyped option for a file name, so look among those too.
        IEnumerable<string> names = command.Arguments.SelectMany(argument => line.GetResult(argument)?.Tokens ?? [])
            .Select(token => token.Value);
        if (names.Concat(line.UnmatchedTokens).FirstOrDefault(name => name.StartsWith('-')) is { } option)
            return $"'{option}' is not an option. {Spelling.Suggest(option.Split('=')[0], options)}";
        return line.Errors.Count > 0 ? line.Errors[0].Message : null;
    }
}
