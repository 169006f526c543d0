using System.Diagnostics;

namespace FastHBSpline.Fuzz;

/// <summary>Feeds one target for a while. Case n has the seed n, and the first input of each kind of failure is kept.</summary>
internal sealed class Campaign(string name, ITarget target, string folder)
{
    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(3), Hung = TimeSpan.FromSeconds(30);

    private readonly HashSet<string> kinds = [];

    /// <summary>Returns the number of distinct findings.</summary>
    public int Run(int firstSeed, TimeSpan duration)
    {
        int seed = firstSeed, accepted = 0;
        byte[] input = [];
        using var watchdog = new Timer(_ =>
        {
            Report(seed, input, "hang", "It does not end.");
            Environment.Exit(1);
        });

        for (var clock = Stopwatch.StartNew(); seed == firstSeed || clock.Elapsed < duration; seed++)
        {
            input = target.Generate(new Random(seed));
            watchdog.Change(Hung, Timeout.InfiniteTimeSpan);
            TimeSpan before = Environment.CpuUsage.TotalTime;
            if (IsAccepted(seed, input)) accepted++;
            TimeSpan used = Environment.CpuUsage.TotalTime - before;
            if (used > Slow) Report(seed, input, "slow", $"It took {used.TotalSeconds:F1} s.");
        }

        Console.WriteLine($"{name}: {seed - firstSeed} cases from seed {firstSeed}, {accepted} accepted, {kinds.Count} findings");
        return kinds.Count;
    }

    private bool IsAccepted(int seed, byte[] input)
    {
        try
        {
            target.Exercise(input);
            return true;
        }
        catch (FastHBSplineException refusal)
        {
            if (refusal.Message.Length > 2000) Report(seed, input, "long message", refusal.Message[..300]);
        }
        catch (Exception crash)
        {
            string? place = crash.StackTrace?.Split('\n')
                .FirstOrDefault(line => line.Contains("FastHBSpline.", StringComparison.Ordinal));
            Report(seed, input, crash.GetType().Name + place, crash.ToString());
        }

        return false;
    }

    private void Report(int seed, byte[] input, string kind, string detail)
    {
        if (!kinds.Add(kind)) return;
        string path = Path.Combine(folder, $"{name}-{seed}");
        File.WriteAllBytes(path, input);
        Console.WriteLine($"{path}: {detail}");
    }
}
