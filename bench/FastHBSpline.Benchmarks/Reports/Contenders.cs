using System.Text.Json;

namespace FastHBSpline.Benchmarks.Reports;

/// <summary>One program's assembly of a workload: its time, and the checksums of its matrix.</summary>
internal sealed record Assembled(Timing Warm, double Cold, int Nonzeros, double Trace, double Frobenius);

/// <summary>Runs the command and its peers on the workloads, as the workloads' README describes.</summary>
internal sealed class Contenders(ReportOptions options)
{
    public Command Assemble(string workload, int degree, params string[] further) => new(options.Fasthb,
        ["assemble", Path.Combine(options.Workloads, workload + ".toml"), "--json", "--threads", $"{ReportOptions.Threads}",
        "--set", $"space.degree={degree}", .. further]);

    /// <summary>Ours runs once before G+Smo and twice after it, so that one noisy second does not decide the ratio.</summary>
    public (Assembled Ours, Assembled? Gismo) Race(string workload, int degree, bool truncated = false)
    {
        Assembled RunOurs() => Ours(workload, degree, truncated ? "truncated" : "simplified");
        (Assembled first, Assembled? gismo) = (RunOurs(), Gismo(workload, degree, truncated ? "truncated" : "standard"));
        return (first with { Warm = first.Warm.PooledWith(RunOurs().Warm).PooledWith(RunOurs().Warm) }, gismo);
    }

    /// <summary>The later half of the repeats counts as warm.</summary>
    private Assembled Ours(string workload, int degree, string basis)
    {
        int repeats = workload.StartsWith("cube", StringComparison.Ordinal) ? 240 / degree : 120 / degree;
        using JsonDocument json =
            JsonDocument.Parse(Assemble(workload, degree, "--repeat", $"{repeats}", "--set", $"space.basis=\"{basis}\"").Run());
        JsonElement result = json.RootElement;
        double[] seconds = [.. result.GetProperty("seconds").EnumerateArray().Select(time => time.GetDouble())];
        return new Assembled(new Timing(seconds[(repeats / 2)..]), seconds[0], result.GetProperty("nonzeros").GetInt32(),
            result.GetProperty("trace").GetDouble(), result.GetProperty("frobenius").GetDouble());
    }

    /// <summary>Three runs on a uniform mesh, and one on a graded mesh, which takes minutes.</summary>
    private Assembled? Gismo(string workload, int degree, string basis)
    {
        if (options.Gismo is null) return null;
        bool graded = workload.EndsWith("graded", StringComparison.Ordinal);
        var command = new Command(options.Gismo, workload, $"{degree}", graded ? "16" : "32", basis)
        {
            Folder = options.Workloads,
            Environment = { ["OMP_NUM_THREADS"] = $"{ReportOptions.Threads}" },
        };
        double[][] rows = [.. Enumerable.Range(0, graded ? 1 : 3).Select(_ =>
            command.Run().Split(',')[^4..].Select(cell => double.Parse(cell, null)).ToArray())];
        return new Assembled(new Timing(rows.Select(row => row[3])), rows[0][3], (int)rows[0][0], rows[0][1], rows[0][2]);
    }

    /// <summary>Five runs at IgASF's best setting. It has one level only.</summary>
    public Timing? Igasf(string workload, int degree)
    {
        if (options.Igasf is null || workload.Split('-') is not [string shape, "uniform"]) return null;
        string input = Path.GetTempFileName();
        File.WriteAllText(input,
            new Command("python3", Path.Combine(options.Workloads, "igasf_case.py"), shape, $"{degree}", "32").Run());
        var command = new Command(options.Igasf, input, "-m", "macroS", "-threads", $"{ReportOptions.Threads}")
        {
            Environment = { ["GLIBC_TUNABLES"] = "glibc.malloc.hugetlb=1" },
        };
        var timing = new Timing(Enumerable.Range(0, 5).Select(_ =>
            double.Parse(command.Run().Split("Total time:")[1].Split('s')[0], null)));
        File.Delete(input);
        return timing;
    }
}
