namespace FastHBSpline.Native;

/// <summary><c>fasthb_field</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct HostField
{
    public readonly byte* Expression;
    public readonly delegate* unmanaged<void*, long, double*, double*, double*, double*, int> Function;
    public readonly void* Data;

    public Field ToField() => (Expression is not null, Function is not null) switch
    {
        (true, false) => Field.Parse(Arguments.Utf8(Expression, "expression")),
        (false, true) => Field.FromBatch(Evaluate),
        _ => throw new MisuseException("A field needs either an expression or a function."),
    };

    private void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        // A value that the host leaves unwritten is then refused as not finite.
        values.Fill(double.NaN);
        fixed (double* xs = x, ys = y, zs = z, results = values)
        {
            if (Function(Data, values.Length, xs, ys, zs, results) is not 0 and var code) throw new CallbackException(code);
        }
    }
}

/// <summary><c>fasthb_observer</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct HostObserver
{
    public readonly delegate* unmanaged<void*, long, Phase, long, int> OnPhase;
    public readonly delegate* unmanaged<void*, StepRow*, int> OnStep;
    public readonly void* Data;
}

/// <summary>Tells the host about a run, and cancels the run when the host or the context says so.</summary>
internal sealed unsafe class Observer(HostObserver host, CancellationToken context) : IProgress<AdaptiveProgress>, IDisposable
{
    private readonly CancellationTokenSource source = CancellationTokenSource.CreateLinkedTokenSource(context);

    public CancellationToken Token => source.Token;

    public void Report(AdaptiveProgress value)
    {
        if (host.OnPhase is not null && host.OnPhase(host.Data, value.Step, value.Phase, value.Dofs) != 0) source.Cancel();
        Token.ThrowIfCancellationRequested();
    }

    public void OnStep(AdaptiveState state)
    {
        var row = new StepRow(state.History[^1]);
        if (host.OnStep is not null && host.OnStep(host.Data, &row) != 0) source.Cancel();
    }

    public void Dispose() => source.Dispose();
}
