namespace FastHBSpline.Native;

/// <summary><c>fasthb_system</c>: a linear system, with its problem's options and the solver's last set-up.</summary>
internal sealed class HostSystem(LinearSystem system, AdaptiveOptions options) : IDisposable
{
    private readonly Pins reportTexts = new();
    private PreparedSystem? prepared;
    private Execution? preparedFor;
    private bool outdated;

    public LinearSystem System { get; private set; } = system;

    public AdaptiveOptions Options => options;

    public void Reassemble(Problem problem, Context context)
    {
        (ReadOnlyMemory<int> rows, bool symmetric) = (System.RowDofs, System.Matrix.IsSymmetric);
        System = context.Assembler.Reassemble(System, problem, context.Token);
        outdated = true;
        if (symmetric != System.Matrix.IsSymmetric || !rows.Span.SequenceEqual(System.RowDofs.Span)) Unprepare();
    }

    public SolveResult Solve(ReadOnlySpan<double> load, Solution? start, Context context)
    {
        if (preparedFor != context.Execution) Unprepare();
        if (prepared is null) prepared = LinearSolver.Prepare(System, options.Solver, context.Execution, context.Token);
        else if (outdated) prepared.Update(System, context.Token);
        (preparedFor, outdated) = (context.Execution, false);
        return prepared.Solve(load, start, context.Token);
    }

    public SolveReport Report(SolveResult result)
    {
        reportTexts.Clear();
        return new SolveReport(result, reportTexts);
    }

    public void Dispose()
    {
        reportTexts.Clear();
        Unprepare();
        System.Dispose();
    }

    private void Unprepare()
    {
        prepared?.Dispose();
        prepared = null;
    }
}
