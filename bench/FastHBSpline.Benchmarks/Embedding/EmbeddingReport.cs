using FastHBSpline.Benchmarks.Reports;

namespace FastHBSpline.Benchmarks.Embedding;

/// <summary>Times the C library against the managed one, for perf-reports/embedding.md.</summary>
internal sealed class EmbeddingReport(CLibrary native, Page page)
{
    private const int Rounds = 41;
    private const double Target = 1.2;

    public static void Write(string library, ReportOptions options) =>
        new EmbeddingReport(new CLibrary(Path.GetFullPath(library)), new Page(options.Output, "embedding.md")).Write();

    private void Write()
    {
        page.Paragraph("# The C library against the managed one");
        page.Paragraph($"""
            Both libraries run in one process, in turns, on all cores and with the iterative solver, and must give the same
            numbers. A time is the median of {Rounds} rounds, with its range. The rounds follow a warm-up, so the managed times
            leave out the JIT compiler, which the C library does not have.
            """);
        page.Table("Call", "Example", "Settings", "Managed, ms", "C, ms", "C / managed");
        Assemble("cube", "space.degree=3", "space.cells=32");
        Assemble("pipe", "space.degree=2", "space.cells=24");
        Assemble("pipe", "space.degree=4", "space.cells=12");
        Adapt("cube", "space.degree=3", "adapt.max_dofs=5000");
        Adapt("fichera", "adapt.max_dofs=3000");
        Adapt("peak", "space.degree=3", "adapt.max_dofs=10000");
        page.Paragraph($"{Page.Machine}; the {native.Kernel} kernel.");
        page.Paragraph("```sh\ndotnet tool exec cake.tool -- --target=EmbeddingReport\n```");
        page.Write();
    }

    private void Assemble(string example, params string[] settings)
    {
        ProblemFile file = ProblemFile.Example(example, settings);
        Space space = file.CreateSpace();
        using var assembler = new Assembler();
        nint context = native.Context(), problem = native.Example(example, settings), nativeSpace = native.Space(problem);
        Compare("assemble", example, settings, () => native.Assemble(context, problem, nativeSpace), () =>
        {
            using LinearSystem system = assembler.Assemble(file.Problem, space);
            return system.Matrix.Values.Span[^1];
        });
        native.Release(context, problem, nativeSpace);
    }

    private void Adapt(string example, params string[] settings)
    {
        string[] all = [.. settings, "solver.backend=iterative"];
        ProblemFile file = ProblemFile.Example(example, all);
        nint problem = native.Example(example, all);
        Compare("adaptive run", example, settings, () => native.Adapt(problem),
            () => Adaptive.Solve(file.Problem, file.CreateSpace(), file.Options).Last.Estimate.Total);
        native.Release(problem);
    }

    private void Compare(string call, string example, string[] settings, Func<double> inC, Func<double> managed)
    {
        (double expected, double actual) = (managed(), inC());
        if (!(Math.Abs(actual - expected) <= 1e-8 * Math.Abs(expected)))
            throw new InvalidOperationException($"{example}: C gives {actual}, and the managed library {expected}.");
        for (double seconds = 0; seconds < 1;) seconds += Timing.Once(() => managed());

        Timing[] times = Timing.SideBySide(Rounds, () => managed(), () => inC());
        string ratio = Page.AtMost(times[1].Median / times[0].Median, Target);
        page.Row(call, example, $"`{string.Join(' ', settings)}`", times[0], times[1], ratio);
    }
}
