using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace FastHBSpline.Cli.Tests.Support;

/// <summary>Runs the real executable, as a user would, in a fresh folder with a space and an accent in its name.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[Parallelizable(ParallelScope.All)]
public abstract class CommandTest
{
    /// <summary>A small problem that takes three steps.</summary>
    protected const string Peak = """
        [domain]
        box = [[0, 1], [0, 1]]

        [equation]
        exact = "exp(-20*((x-0.5)^2 + (y-0.5)^2))"

        [adapt]
        max_steps = 3

        """;

    protected static string Executable { get; } = Path.Combine(AppContext.BaseDirectory,
        OperatingSystem.IsWindows() ? "fasthb.exe" : "fasthb");

    protected string Folder { get; } = Directory.CreateTempSubdirectory("fasthb é ").FullName;

    /// <summary>Variables for the processes that this test starts.</summary>
    protected Dictionary<string, string?> Variables { get; } = new() { ["NO_COLOR"] = null, ["TERM"] = "xterm" };

    [TearDown]
    public void DeleteFolder() => Directory.Delete(Folder, recursive: true);

    /// <summary>The path of a program that a test needs.</summary>
    protected static string Program(params string[] names)
    {
        string[] folders = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator);
        string? path = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        Prerequisites.Require(path is not null, $"{names[0]} is not on the PATH.");
        return path!;
    }

    protected static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    protected string At(string name) => Path.Combine(Folder, name);

    protected string Write(string name, string text)
    {
        File.WriteAllText(At(name), text);
        return name;
    }

    protected string Read(string name) => File.ReadAllText(At(name));

    protected List<Dictionary<string, string>> ReadCsv(string name)
    {
        string[][] lines = [.. File.ReadLines(At(name)).Select(line => line.Split(','))];
        return [.. lines[1..].Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    /// <summary>A history file without the columns that differ from run to run.</summary>
    protected string[] ReadTimelessHistory(string name) =>
        [.. ReadCsv(name)
            .Select(row => string.Join(',', row.Where(cell => !cell.Key.EndsWith("_seconds", StringComparison.Ordinal))))];

    protected Finished Run(params string[] arguments) => Finished.Await(Start(Executable, arguments));

    protected Finished Succeed(params string[] arguments) => Run(arguments).Expect(0);

    /// <summary>Runs a POSIX shell script, in which <c>fasthb</c> is the executable under test.</summary>
    protected Finished Shell(string script)
    {
        Prerequisites.Require(OperatingSystem.IsLinux(), "This test uses Linux's tools.");
        Variables["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH");
        return Finished.Await(Start(Program("sh"), "-ec", script));
    }

    protected Process Start(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach ((string name, string? value) in Variables) start.Environment[name] = value;
        return Process.Start(start)!;
    }
}
