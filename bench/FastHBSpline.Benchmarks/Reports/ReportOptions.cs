namespace FastHBSpline.Benchmarks.Reports;

/// <summary>The <c>--name=value</c> arguments of a report. Paths are relative to the root of the checkout.</summary>
internal sealed class ReportOptions(string[] arguments)
{
    /// <summary>The threads of every timing.</summary>
    public const int Threads = 2;

    public string Output => Find("output") ?? "perf-reports";

    public string Fasthb => Path.GetFullPath(Find("fasthb") ?? "artifacts/fasthb/fasthb");

    public string Empty => Path.GetFullPath(Find("empty") ?? "artifacts/empty/Empty");

    public string Workloads => Path.GetFullPath(Find("workloads") ?? "../shared/workloads");

    /// <summary>The finished executable of G+Smo's timing program, if there is one.</summary>
    public string? Gismo => Find("gismo") is { } path ? Path.GetFullPath(path) : null;

    /// <summary>The finished executable of IgASF's runTest, if there is one.</summary>
    public string? Igasf => Find("igasf") is { } path ? Path.GetFullPath(path) : null;

    /// <summary>The highest degree of the comparison with the peers; lower it for a quick look.</summary>
    public int MaxDegree => int.Parse(Find("max-degree") ?? "4", null);

    private string? Find(string name)
    {
        string? argument = arguments.LastOrDefault(argument => argument.StartsWith($"--{name}=", StringComparison.Ordinal));
        return argument?.Split('=', 2)[1] is { Length: > 0 } value ? value : null;
    }
}
