using System.CommandLine;
using System.Diagnostics;
using System.Numerics.Tensors;
using System.Text.Json.Nodes;

namespace FastHBSpline.Cli.Commands;

internal sealed class AssembleCommand : ProblemCommand
{
    private readonly Option<string> matrix = Option("--matrix", "K.mtx",
        "Write the matrix of the free unknowns as Matrix Market text.");
    private readonly Option<string> rhs = Option("--rhs", "b.mtx", "Write their load vector likewise.");
    private readonly Option<string> repeat = Option("--repeat", "N",
        "Assemble N times from nothing, and time each. [default: 1]");

    public AssembleCommand() : base("assemble", "Assemble the matrix and the load of the first mesh only.")
    {
        Add(matrix);
        Add(rhs);
        Add(repeat);
    }

    public override string Usage => """
          fasthb assemble ring.toml --matrix K.mtx --rhs b.mtx
          fasthb assemble --example cube --set space.cells=32 --repeat 10 --json
        """;

    public override ExitStatus Run(ParseResult line, Session session)
    {
        RequireOneRank("'assemble'");
        ProblemFile file = session.Interruptibly(() => Load(line));
        OutputFile? matrixFile = Output(line, matrix), loadFile = Output(line, rhs);
        OutputFile.Check([matrixFile, loadFile], file.InputPaths);

        // Nothing is disposed after an error: an interrupted assembly may still be running, and the process is about to end.
        var assembler = new Assembler(ExecutionOf(line, file) with { EstimatorBudget = 0 }); // No estimate follows.
        List<double> seconds = [];
        int repeats = Count(line, repeat) ?? 1;
        using var status = new StatusLine(Screen.Errors);
        status.Show("assembling");
        LinearSystem system = session.Interruptibly(() => file.Locating(() =>
            AssembleRepeatedly(assembler, file.Problem, file.CreateSpace(), repeats, seconds, session.Token)));

        status.Show("writing");
        matrixFile?.WriteText(writer => MatrixMarket.Write(writer, system.Matrix, session.Token));
        loadFile?.WriteText(writer => MatrixMarket.Write(writer, system.Load.Span));
        status.Hide();

        string[] written = [.. new[] { matrixFile, loadFile }.OfType<OutputFile>().Select(output => output.Path)];
        if (line.GetValue(JsonOption)) Json.Print(ToJson(system, seconds));
        else Print(system, seconds, written);
        return ExitStatus.Done;
    }

    /// <summary>Each assembly starts from nothing, but in the memory of the one before. Returns the last.</summary>
    private static LinearSystem AssembleRepeatedly(
        Assembler assembler, Problem problem, Space space, int repeats, List<double> seconds, CancellationToken cancellation)
    {
        for (int run = 1; ; run++)
        {
            long start = Stopwatch.GetTimestamp();
            LinearSystem system = assembler.Assemble(problem, space, cancellation);
            seconds.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
            if (run == repeats) return system;
            system.Dispose();
        }
    }

    private static JsonObject ToJson(LinearSystem system, List<double> seconds)
    {
        (double trace, double frobenius) = Checksums(system.Matrix);
        return new JsonObject
        {
            ["cells"] = system.Space.CellCount,
            ["dofs"] = system.Space.Dofs,
            ["rows"] = system.Matrix.Rows,
            ["nonzeros"] = system.Matrix.Nonzeros,
            ["trace"] = trace,
            ["frobenius"] = frobenius,
            ["seconds"] = seconds.ToJson(time => time),
        };
    }

    private static void Print(LinearSystem system, List<double> seconds, string[] written)
    {
        Screen screen = Screen.Output;
        (double trace, double frobenius) = Checksums(system.Matrix);
        screen.Line($"cells      {system.Space.CellCount:N0}");
        screen.Line($"unknowns   {system.Space.Dofs:N0}");
        screen.Line($"rows       {system.Matrix.Rows:N0}");
        screen.Line($"nonzeros   {system.Matrix.Nonzeros:N0}");
        screen.Line($"trace      {trace}");
        screen.Line($"frobenius  {frobenius}");
        screen.Line($"first      {Readable.Duration(seconds[0])}");
        if (seconds.Count > 1)
        {
            screen.Line($"best       {Readable.Duration(seconds.Min())}");
            screen.Line($"median     {Readable.Duration(seconds.Order().ElementAt(seconds.Count / 2))}");
        }

        if (written.Length > 0) screen.Line($"Wrote {string.Join(", ", written)}.");
    }

    // Summed row by row, which keeps the rounding error small.
    private static (double Trace, double Frobenius) Checksums(CsrMatrix matrix)
    {
        ReadOnlySpan<int> starts = matrix.RowStarts.Span, columns = matrix.Columns.Span;
        ReadOnlySpan<double> values = matrix.Values.Span;
        double trace = 0, squares = 0;
        for (int row = 0; row < matrix.Rows; row++)
        {
            Range entries = starts[row]..starts[row + 1];
            trace += values[entries][columns[entries].BinarySearch(row)];
            squares += TensorPrimitives.SumOfSquares(values[entries]);
        }

        return (trace, Math.Sqrt(squares));
    }
}
