using System.Diagnostics;

namespace FastHBSpline.Benchmarks.Reports;

/// <summary>Repeated times of one thing, in seconds.</summary>
internal sealed class Timing(IEnumerable<double> seconds)
{
    private readonly double[] sorted = [.. seconds.Order()];

    public double Best => sorted[0];

    public double Median => sorted[sorted.Length / 2];

    public Timing PooledWith(Timing other) => new([.. sorted, .. other.sorted]);

    public static double Once(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>
    /// Times several things in turn, again and again, so that a noisy moment hits them alike. A first round is not counted.
    /// </summary>
    public static Timing[] SideBySide(int rounds, params Action[] works)
    {
        double[][] all = [.. Enumerable.Range(0, rounds + 1).Select(_ => Array.ConvertAll(works, Once))];
        return [.. works.Select((_, n) => new Timing(all.Skip(1).Select(round => round[n])))];
    }

    public static string Milliseconds(double seconds) => seconds < 0.0995 ? $"{1e3 * seconds:0.0}" : $"{1e3 * seconds:#,0}";

    /// <summary>The median and the range, in milliseconds.</summary>
    public override string ToString() => $"{Milliseconds(Median)} ({Milliseconds(Best)}–{Milliseconds(sorted[^1])})";
}
