namespace FastHBSpline.Native;

/// <summary><c>fasthb_context</c>.</summary>
internal sealed class Context(Execution execution) : IDisposable
{
    // A replaced source is left to the collector: calls may still hold its token, and it owns no timer or wait handle.
    private volatile CancellationTokenSource source = new();

    public Execution Execution => execution;

    public Assembler Assembler { get; } = new(execution);

    public CancellationToken Token => source.Token;

    public void Cancel() => source.Cancel();

    public void Reset()
    {
        if (source.IsCancellationRequested) source = new CancellationTokenSource();
    }

    public void Dispose() => Assembler.Dispose();
}
