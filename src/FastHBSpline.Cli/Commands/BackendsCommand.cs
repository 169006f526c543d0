using System.CommandLine;
using System.Text.Json.Nodes;

namespace FastHBSpline.Cli.Commands;

internal sealed class BackendsCommand : Subcommand
{
    private readonly Option<string> mklPath = Option("--mkl-path", "PATH",
        "Look for MKL there, as the key solver.mkl_path does.");

    public BackendsCommand() : base("backends", "Say which solvers can run here, and how to get the others.")
    {
        Add(mklPath);
        Add(JsonOption);
    }

    public override string Usage => """
          fasthb backends
          fasthb backends --mkl-path /opt/intel/oneapi/mkl/latest/lib
        """;

    public override ExitStatus Run(ParseResult line, Session session)
    {
        IReadOnlyList<BackendStatus> backends = LinearSolver.Backends(new SolverOptions { MklPath = line.GetValue(mklPath) });
        if (line.GetValue(JsonOption))
        {
            Json.Print(new JsonObject { ["backends"] = backends.ToJson(ToJson) });
            return ExitStatus.Done;
        }

        Screen screen = Screen.Output;
        screen.Table(
        [
            new("backend", backend => backend.Name, IsText: true),
            new("runs here", backend => backend.IsAvailable ? "yes" : "no", IsText: true),
            new("detail", backend => backend.Detail, IsText: true),
        ], backends);
        foreach (BackendStatus missing in backends.Where(backend => !backend.IsAvailable))
        {
            screen.Line();
            screen.Heading($"To get {missing.Name}");
            screen.Line($"  {missing.HowToInstall}");
            if (missing.Searched.Count > 0) screen.Line($"  Looked for:\n    {string.Join("\n    ", missing.Searched)}");
        }

        return ExitStatus.Done;
    }

    private static JsonObject ToJson(BackendStatus backend) => new()
    {
        ["name"] = backend.Name,
        ["available"] = backend.IsAvailable,
        ["detail"] = backend.Detail,
        ["searched"] = backend.Searched.ToJson(place => place),
        ["how_to_install"] = backend.HowToInstall,
    };
}
