using System.Diagnostics;
using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.Distributed;

/// <summary>Starts programs under Open MPI's mpirun, with data in shared memory and start-up on loopback.</summary>
internal static class Mpirun
{
    private static readonly string[] OnThisMachine =
    [
        "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--timeout", "120",
        "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "btl_vader_single_copy_mechanism", "none",
        "--mca", "oob_tcp_if_include", "lo",
    ];

    /// <summary>Runs a project of the solution, which has been built, and fails the test if it hangs.</summary>
    public static (int Status, string Output, string Errors) Run(int ranks, string project, string assembly,
        params string[] arguments)
    {
        string[] path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        Prerequisites.Require(path.Any(folder => File.Exists(Path.Combine(folder, "mpirun"))), "mpirun is not installed.");
        Prerequisites.Require(LinearSolver.Backends().Single(status => status.Backend == Backend.Petsc).IsAvailable,
            "The PETSc shim is not built.");

        string output =
            Path.GetRelativePath(Path.Combine(Prerequisites.Root, "tests", "FastHBSpline.Tests"), AppContext.BaseDirectory);
        string program = Path.Combine(Prerequisites.Root, project, output, assembly + ".dll");
        var start = new ProcessStartInfo("mpirun", ["-n", $"{ranks}", .. OnThisMachine, "dotnet", program, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        process.StandardInput.Close();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string printed = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.That(printed + errors.Result, Does.Not.Contain("time limit"), "the ranks hung");
        return (process.ExitCode, printed, errors.Result);
    }

    /// <summary>
    /// Runs a scenario of the rank host, checks that all ranks saw the same, and returns the lines of each case.
    /// </summary>
    public static Dictionary<string, string[]> Scenario(int ranks, int ranksInACase, params string[] arguments)
    {
        var (status, output, errors) = Run(ranks, "tests/FastHBSpline.RankHost", "FastHBSpline.RankHost", arguments);
        Assert.That(status, Is.Zero, output + errors);
        return output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('|'))
            .GroupBy(parts => parts[0])
            .ToDictionary(lines => lines.Key, lines =>
            {
                string[][] byRank = [.. lines.GroupBy(parts => parts[1], parts => parts[2]).Select(seen => seen.ToArray())];
                Assert.That(byRank, Has.Length.EqualTo(ranksInACase), lines.Key);
                if (lines.Key != "callback") Assert.That(byRank, Is.All.EqualTo(byRank[0]), lines.Key);
                return byRank.SelectMany(seen => seen).Distinct().ToArray();
            });
    }
}
