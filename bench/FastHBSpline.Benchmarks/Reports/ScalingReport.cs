using FastHBSpline.Benchmarks.Cases;

namespace FastHBSpline.Benchmarks.Reports;

/// <summary>Writes perf-reports/scaling.md: how assembly and the adaptive loop scale, and where their time goes.</summary>
internal sealed class ScalingReport(ReportOptions options)
{
    private const int Rounds = 15;

    // GeoPDEs 3.4.2 on the same run, as the workloads' README gives it.
    private const double GeoPdesSeconds = 424;

    private static readonly string[] Uniform = ["cube-uniform", "twisted-uniform"], Graded = ["cube-graded", "twisted-graded"];
    private static readonly string[] All = [.. Uniform, .. Graded];

    // The cells that give each workload at least ten times its DOFs.
    private static readonly int[] TenTimes = [73, 73, 36, 36];

    private readonly Page page = new(options.Output, "scaling.md");

    public static void Write(ReportOptions options)
    {
        var report = new ScalingReport(options);
        report.page.Paragraph($"""
            # Scaling, and where the time goes

            The workloads are those of [assembly.md](assembly.md). Machine: {Page.Machine}; {ReportOptions.Threads} threads.
            Times are medians, in ms with their range; things that are compared were timed in turn, in one process. Targets are in brackets.
            """);
        foreach (Action section in (Action[])[report.Phases, report.Degrees, report.Sizes, report.Threads, report.Memory,
            report.Methods, report.Steps, report.Processes])
            section();
        report.page.Write();
    }

    private AssemblyJob Job(string workload, int degree, int threads = ReportOptions.Threads, params string[] settings)
    {
        ProblemFile file = ProblemFile.Load(Path.Combine(options.Workloads, workload + ".toml"),
            [$"space.degree={degree}", .. settings]);
        return new AssemblyJob(file.Problem, file.CreateSpace(), threads);
    }

    private void Phases()
    {
        page.Paragraph("""
            ## Where the time goes, at p = 3

            The sweep evaluates the map and the source at every Gauss point, and sums the load. On the cube, the matrix is products of 1D integrals and
            the writing of rows; on the twisted block it is mostly sum factorisation, and then gathering rows from the block matrices.
            """);
        page.Table("Workload", "Assembly", "Pattern", "Sweep and load", "Matrix");
        foreach (string workload in All)
        {
            using AssemblyJob job = Job(workload, 3);
            job.Phases(2 * Rounds);
            Timing[] times = job.Phases(Rounds);
            (double pattern, double sweep) = (times[1].Median / times[0].Median, times[2].Median / times[0].Median);
            page.Row(workload, times[0], $"{100 * pattern:0}%", $"{100 * sweep:0}%", $"{100 * (1 - pattern - sweep):0}%");
        }
    }

    private void Degrees()
    {
        int[] degrees = [2, 3, 4, 5, 6];
        List<(string, int, double)> points = [];
        page.Paragraph("## Degree: ns for each nonzero");
        page.Table(["Workload", .. degrees.Select(degree => $"p = {degree}"), "p = 6 / p = 3"]);
        foreach ((string workload, int target) in Uniform.Zip([2, 3]))
        {
            AssemblyJob[] jobs = Array.ConvertAll(degrees, degree => Job(workload, degree));
            double[] costs = [.. AssemblyJob.Race(5, jobs).Select((timing, n) => jobs[n].NanosecondsPerNonzero(timing))];
            page.Row([workload, .. costs.Select(cost => $"{cost:0.00}"), Page.AtMost(costs[4] / costs[1], target)]);
            points.AddRange(degrees.Select((degree, n) => (workload, degree, costs[n])));
        }

        page.Plot("degrees.svg", "ns for each nonzero", points);
    }

    private void Sizes()
    {
        page.Paragraph("## Size: ns for each nonzero, at p = 3");
        page.Table("Workload", "DOFs", "ns", "DOFs", "ns", "Ratio");
        foreach ((string workload, int cells) in All.Zip(TenTimes))
        {
            AssemblyJob[] jobs = [Job(workload, 3), Job(workload, 3, settings: $"space.cells={cells}")];
            double[] costs = [.. AssemblyJob.Race(5, jobs).Select((timing, n) => jobs[n].NanosecondsPerNonzero(timing))];
            page.Row(workload, $"{jobs[0].Dofs:#,0}", $"{costs[0]:0.00}", $"{jobs[1].Dofs:#,0}", $"{costs[1]:0.00}",
                Page.AtMost(costs[1] / costs[0], 1.3));
        }
    }

    private void Threads()
    {
        page.Paragraph("## Threads, at p = 3");
        page.Table("Workload", "One thread", "Two threads", "Gain", "FMA loop: GFLOP/s on two", "Its gain", "Share of that gain");
        foreach (string workload in All)
        {
            using AssemblyJob one = Job(workload, 3, threads: 1), two = Job(workload, 3);
            Timing[] times = Timing.SideBySide(
                5 * Rounds, one.Run, two.Run, () => MachineLimits.MultiplyAdd(1), () => MachineLimits.MultiplyAdd(2));
            (double gain, double peakGain) = (times[0].Median / times[1].Median, 2 * times[2].Median / times[3].Median);
            page.Row(workload, times[0], times[1], $"{gain:0.00}", $"{2e-9 * MachineLimits.FlopsPerThread / times[3].Median:0}",
                $"{peakGain:0.00}",
                Page.AtLeast(gain / peakGain, 0.85, "0.00"));
        }
    }

    private void Memory()
    {
        long least = Peak(Uniform[0], 2);
        page.Paragraph($"""
            ## Memory, at p = 3

            The peak of the whole `fasthb assemble` process, in MB. The ratio leaves out the {least / 1e6:0} MB that it takes on 2³ cells.
            It keeps nothing for the estimator, so this is stricter than the target, which also allows `Execution.EstimatorBudget`: 268 MB by default.
            """);
        page.Table("Workload", "Cells", "Matrix", "Peak", "Ratio");
        foreach ((string workload, int cells) in All.Zip([32, 32, 16, 16]).Concat(All.Zip(TenTimes)))
        {
            using AssemblyJob job = Job(workload, 3, settings: $"space.cells={cells}");
            job.Run();
            double matrix = 12.0 * job.Nonzeros, peak = Peak(workload, cells);
            page.Row(workload, cells, $"{matrix / 1e6:#,0}", $"{peak / 1e6:#,0}", Page.AtMost((peak - least) / matrix, 1.5));
        }

        long Peak(string workload, int cells) =>
            new Contenders(options).Assemble(workload, 3, "--set", $"space.cells={cells}").PeakBytes();
    }

    private void Methods()
    {
        page.Paragraph("## Patches and bases: ns for each nonzero");
        page.Table("Case", "p", "Plain", "This", "Ratio");
        (Domain whole, Domain cut) = (Poisson.Curved(), Poisson.Curved(parts: 2));
        foreach (int p in (int[])[2, 3, 4])
        {
            Compare("a curved block of 32³ cells, in 8 patches", p, 1.5,
                new(Poisson.On(whole), Poisson.Mesh(whole, p, 32)), new(Poisson.On(cut), Poisson.Mesh(cut, p, 16)));
            foreach (string workload in Graded)
                Compare($"{workload}, truncated", p, 2, Job(workload, p),
                    Job(workload, p, settings: "space.basis=\"truncated\""));
        }

        void Compare(string name, int degree, double target, params AssemblyJob[] jobs)
        {
            double[] costs = [.. AssemblyJob.Race(Rounds, jobs).Select((timing, n) => jobs[n].NanosecondsPerNonzero(timing))];
            page.Row(name, degree, $"{costs[0]:0.00}", $"{costs[1]:0.00}", Page.AtMost(costs[1] / costs[0], target));
        }
    }

    private void Steps()
    {
        page.Paragraph("""
            ## The adaptive cube, run to 100,000 DOFs

            The last step of one run, in ms. The estimate includes the true errors; bookkeeping is marking, refining and carrying the solution over.
            """);
        page.Table("p", "DOFs", "Assemble", "Solve", "Estimate", "Bookkeeping", "Estimate / assemble", "Bookkeeping / assemble");
        foreach (int degree in (int[])[2, 3, 4])
        {
            var adaptive = new AdaptiveOptions { MaxDofs = 100_000, Execution = new() { Threads = ReportOptions.Threads } };
            StepRecord step = Adaptive.Solve(Poisson.Peak(), Poisson.Mesh(Poisson.Cube, degree, 2), adaptive).History[^1];
            PhaseSeconds time = step.Seconds;
            page.Row([degree, $"{step.Dofs:#,0}",
                .. new[] { time.Assemble, time.Solve, time.Estimate, time.Mark + time.Refine }.Select(Timing.Milliseconds),
                Page.AtMost(time.Estimate / time.Assemble, 1), Page.AtMost((time.Mark + time.Refine) / time.Assemble, 1)]);
        }
    }

    private void Processes()
    {
        Command empty = new(options.Empty), peak = Solve("peak-p2"), cube = Solve("cube-p3");
        Timing[] times = Timing.SideBySide(Rounds, () => empty.Run(), () => peak.Run(), () => cube.Run());
        page.Paragraph($"""
            ## Whole processes

            `fasthb solve` on two reference problems. GeoPDEs was not run again: its {GeoPdesSeconds} s for cube-p3 were measured earlier on the same kind of machine.
            """);
        page.Table("Program", "Time", "Ratio");
        page.Row("an empty .NET program", times[0], "");
        page.Row("peak-p2", times[1], $"{Page.AtMost(times[1].Median / times[0].Median, 8)} times the empty program");
        page.Row("cube-p3", times[2], $"{Page.AtLeast(GeoPdesSeconds / times[2].Median, 400)} times faster than GeoPDEs");

        Command Solve(string name) =>
            new(options.Fasthb, "solve", Path.Combine(options.Workloads, "..", "reference", name + ".toml"));
    }
}
