using System.Diagnostics;

namespace FastHBSpline.Benchmarks.Reports;

/// <summary>Another program, with its arguments.</summary>
internal sealed class Command(string program, params string[] arguments)
{
    public string? Folder { get; init; }

    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>Runs it to its end, and returns what it printed.</summary>
    public string Run()
    {
        using Process process = Start();
        string output = process.StandardOutput.ReadToEnd();
        Finish(process);
        return output;
    }

    /// <summary>Runs it, and returns the most memory that it held. It must print little.</summary>
    public long PeakBytes()
    {
        using Process process = Start();
        long peak = 0;
        while (!process.WaitForExit(5))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                break; // It has just ended.
            }
        }

        Finish(process);
        return peak;
    }

    private Process Start()
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, WorkingDirectory = Folder };
        foreach ((string name, string value) in Environment) start.Environment[name] = value;
        return Process.Start(start) ?? throw new InvalidOperationException($"{program} did not start.");
    }

    private void Finish(Process process)
    {
        process.WaitForExit();
        if (process.ExitCode != 0)
            throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} ended with status {process.ExitCode}.");
    }
}
