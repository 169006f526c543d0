using System.Diagnostics;

namespace FastHBSpline.Cli.Terminal;

/// <summary>One line on a terminal that says what is under way, and for how long, once that has taken a while.</summary>
internal sealed class StatusLine : IProgress<double>, IDisposable
{
    private const int TickMilliseconds = 250;

    private readonly Screen screen;
    private readonly Lock gate = new();
    private string? activity;
    private long started;
    private volatile int percent;
    private int shownLength;
    private bool disposed;

    public StatusLine(Screen screen)
    {
        this.screen = screen;
        // A thread of its own, because the pool's threads are all busy during a long phase.
        if (screen.IsTerminal) new Thread(Tick) { IsBackground = true }.Start();
    }

    public void Show(string text)
    {
        lock (gate) (activity, started, percent) = (text, Stopwatch.GetTimestamp(), 0);
    }

    /// <summary>Takes the share of the activity that is done, from any thread.</summary>
    public void Report(double value) => percent = (int)(100 * value);

    /// <summary>Erases the line, and keeps it away until the next <see cref="Show"/>, so that others can print.</summary>
    public void Hide()
    {
        lock (gate)
        {
            if (shownLength > 0) screen.Writer.Write($"\r{new string(' ', shownLength)}\r");
            (activity, shownLength) = (null, 0);
        }
    }

    public void Dispose()
    {
        lock (gate) disposed = true;
        Hide();
    }

    private void Tick()
    {
        for (int tick = 0; ; tick++)
        {
            Thread.Sleep(TickMilliseconds);
            lock (gate)
            {
                if (disposed) return;
                TimeSpan elapsed = Stopwatch.GetElapsedTime(started);
                if (activity is null || (shownLength == 0 && elapsed.TotalMilliseconds < TickMilliseconds)) continue;
                string share = percent > 0 ? $"{percent}%, " : "";
                string text = $"{@"|/-\"[tick % 4]} {activity}, {share}{elapsed.TotalSeconds:0} s".PadRight(shownLength);
                screen.Writer.Write($"\r{text}");
                shownLength = text.Length;
            }
        }
    }
}
