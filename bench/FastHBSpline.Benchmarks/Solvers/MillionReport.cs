using System.Diagnostics;
using FastHBSpline.Benchmarks.Cases;
using FastHBSpline.Benchmarks.Reports;

namespace FastHBSpline.Benchmarks.Solvers;

/// <summary>
/// perf-reports/million.md: the adaptive cube at degree 3, past a million unknowns. It needs a process of its own.
/// </summary>
internal static class MillionReport
{
    public static void Write(ReportOptions options)
    {
        var page = new Page(options.Output, "million.md");
        page.Paragraph($"""
            # The cube past a million unknowns

            {Page.Machine}; {ReportOptions.Threads} threads. Written by `dotnet run --project bench/FastHBSpline.Benchmarks -- million`.
            One adaptive run at p = 3 with the built-in solver, from 10,000 DOFs on. The memory is the peak of the whole process so far.
            """);
        page.Table("DOFs", "H¹ error", "Error × DOFs", "Iterations", "Solve, s", "Step, s", "µs for each DOF", "Memory, GB");
        var adaptive = new AdaptiveOptions
        {
            MaxDofs = 1_000_000,
            MaxSteps = 100,
            Solver = SolverCases.Iterative,
            Execution = SolverCases.Execution,
            OnStep = AddRow
        };
        IReadOnlyList<StepRecord> history = Adaptive.Solve(Poisson.Peak(), Poisson.Mesh(Poisson.Cube, 3, 2), adaptive).History;

        StepRecord last = history[^1], middle = history.MinBy(step => Math.Abs(step.Dofs - 100_000))!;
        page.Table("DOFs at the end", "Memory, GB", $"Time for each DOF, last step / step with {middle.Dofs:#,0}",
            "Slope of the error between them");
        page.Row(Page.AtLeast(last.Dofs, 1e6), Page.AtMost(PeakGigabytes(), 8),
            Page.AtMost(Seconds(last) / last.Dofs / (Seconds(middle) / middle.Dofs), 1.5),
            $"{Math.Log(last.H1Error!.Value / middle.H1Error!.Value) / Math.Log((double)last.Dofs / middle.Dofs):0.00}");
        page.Write();

        void AddRow(AdaptiveState state)
        {
            if (state.History[^1] is not { Dofs: >= 10_000 } step) return;
            page.Row($"{step.Dofs:#,0}", $"{step.H1Error:0.00e0}", $"{step.H1Error * step.Dofs:0.0}", step.Iterations,
                $"{step.Seconds.Solve:0.00}",
                $"{Seconds(step):0.00}", $"{1e6 * Seconds(step) / step.Dofs:0.0}", $"{PeakGigabytes():0.00}");
        }
    }

    private static double Seconds(StepRecord step) =>
        step.Seconds.Assemble + step.Seconds.Solve + step.Seconds.Estimate + step.Seconds.Mark + step.Seconds.Refine;

    private static double PeakGigabytes()
    {
        using var process = Process.GetCurrentProcess();
        return process.PeakWorkingSet64 / 1e9;
    }
}
