namespace FastHBSpline.Numerics;

/// <summary>Counts a stage's finished tasks, from any thread, and reports each further hundredth in ascending order.</summary>
internal sealed class TaskProgress(IProgress<double>? progress, int tasks)
{
    private readonly Lock gate = new();
    private long done;

    public void Advance()
    {
        if (progress is null) return;
        lock (gate)
        {
            if (100 * done / tasks != 100 * ++done / tasks) progress.Report((double)done / tasks);
        }
    }
}
