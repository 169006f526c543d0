using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using Spectre.Console;

namespace FastHBSpline.Cli.Terminal;

/// <summary>
/// Standard output or standard error. Styles appear only on a terminal, and not under NO_COLOR.
/// Plain lines never touch Spectre.Console, so a piped run does not pay for loading it.
/// </summary>
internal sealed class Screen
{
    private readonly bool styled;

    private Screen(Stream stream, bool isTerminal)
    {
        Writer = TextWriter.Synchronized(new StreamWriter(stream, new UTF8Encoding(false)) { AutoFlush = true });
        IsTerminal = isTerminal && Environment.GetEnvironmentVariable("TERM") != "dumb";
        styled = IsTerminal && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
    }

    /// <summary>Takes the place of a screen that must stay silent, as those of all MPI ranks but the first do.</summary>
    public static Screen None { get; } = new(Stream.Null, isTerminal: false);

    public static Screen Output { get; } =
        Session.IsLeader ? Open(1, Console.IsOutputRedirected, Console.OpenStandardOutput) : None;

    public static Screen Errors { get; } = Session.IsLeader ? OpenErrors() : None;

    public TextWriter Writer { get; }

    public bool IsTerminal { get; }

    /// <summary>Standard error on any rank.</summary>
    public static Screen OpenErrors() => Open(2, Console.IsErrorRedirected, Console.OpenStandardError);

    public void Line(string text = "") => Writer.WriteLine(text);

    public void Heading(string text) => Styled("bold", text, "");

    public void Warning(string text) => Styled("yellow", "warning: ", text);

    public void Error(string text) => Styled("red", "error: ", text);

    /// <summary>
    /// A whole table. Its cells keep their full width even on a narrow terminal, where they would break numbers.
    /// </summary>
    public void Table<T>(IReadOnlyList<Column<T>> columns, IEnumerable<T> rows)
    {
        var table = new Table().Border(TableBorder.None);
        foreach (Column<T> column in columns)
        {
            var heading = new Paragraph(column.Heading, styled ? new Style(decoration: Decoration.Bold) : Style.Plain);
            table.AddColumn(
                new TableColumn(heading).Alignment(column.IsText ? Justify.Left : Justify.Right).NoWrap().PadRight(2));
        }

        foreach (T row in rows) table.AddRow(columns.Select(column => new Paragraph(column.Format(row))));
        foreach (string line in Render(console => console.Write(table)).Split('\n'))
        {
            if (!string.IsNullOrWhiteSpace(line)) Line(line.TrimEnd());
        }
    }

    // Open MPI gives each rank a terminal even when the user pipes the output, and on Unix the first write to either of
    // Console's streams sends a terminal escape codes. So where one may be listening, the descriptor is written directly.
    private static Screen Open(int descriptor, bool isRedirected, Func<Stream> openConsole)
    {
        bool launched = Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_SIZE") is not null;
        Stream stream = OperatingSystem.IsWindows() || (isRedirected && !launched)
            ? openConsole()
            : new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return new Screen(stream, isTerminal: !isRedirected && !launched);
    }

    private void Styled(string style, string lead, string rest) => Line((styled ? Paint(style, lead) : lead) + rest);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private string Paint(string style, string text) => Render(console => console.Write(new Paragraph(text, Style.Parse(style))));

    private string Render(Action<IAnsiConsole> draw)
    {
        // Spectre.Console looks at Console's writers, and creating those would send the escape codes that Open avoids.
        Console.SetOut(Output.Writer);
        Console.SetError(Errors.Writer);
        using var text = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Ansi = AnsiSupport.Yes, // Unstyled text then has no codes, whereas with No it would set Console's colours.
            ColorSystem = styled ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false }, // They would turn escape codes on in CI.
            Out = new AnsiConsoleOutput(text),
        });
        (console.Profile.Width, console.Profile.Height) = (1000, 1000);
        draw(console);
        return text.ToString();
    }
}

/// <summary>A column of a table for people to read.</summary>
internal sealed record Column<T>(string Heading, Func<T, string> Format, bool IsText = false)
{
    /// <summary>The characters to allow where the rows are printed one by one.</summary>
    public int Width { get; init; }
}
