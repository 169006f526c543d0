using FastHBSpline.Benchmarks.Cases;

namespace FastHBSpline.Benchmarks.Reports;

/// <summary>Writes perf-reports/assembly.md: the command beside G+Smo, IgASF and the write limit.</summary>
internal static class AssemblyReport
{
    private const string NotRun = "not run";

    // How many times faster than G+Smo assembly is meant to be, at p = 2, 3 and 4.
    private static readonly (string Workload, int[] Targets)[] Workloads =
    [
        ("cube-uniform", [80, 200, 500]),
        ("twisted-uniform", [40, 60, 120]),
        ("cube-graded", [300, 1_500, 5_000]),
        ("twisted-graded", [150, 400, 1_200]),
    ];

    public static void Write(ReportOptions options)
    {
        var contenders = new Contenders(options);
        var page = new Page(options.Output, "assembly.md");
        page.Paragraph($"""
            # Assembly beside its peers

            Poisson's equation in 3D on a cube or a twisted block, on 32³ cells or on a graded mesh of four levels and 14,848 cells.
            Machine: {Page.Machine}. All programs use {ReportOptions.Threads} threads, and each row's times were taken one after the other.

            Ours is `fasthb assemble WORKLOAD.toml --threads 2 --set space.degree=P --repeat N`: pattern, values and load from nothing, in
            reused memory. Warm is the later half of 30 to 120 repeats, pooled from one process before G+Smo and two after it. Cold is
            the first repeat, with the JIT and the page faults. G+Smo (at c405448b6) has the best of three runs on a uniform mesh, and
            one run on a graded one. A ratio sets the peer's best against our median.
            """);
        page.Table("Workload", "p", "Nonzeros", "Warm, ms: median (range)", "Cold, ms", "G+Smo, ms", "Times faster (target)",
            "Checksums differ by");
        List<Case> cases = [];
        foreach ((string workload, int[] targets) in Workloads)
        {
            for (int degree = 2; degree <= options.MaxDegree; degree++)
            {
                (Assembled ours, Assembled? gismo) = contenders.Race(workload, degree);
                cases.Add(new Case(workload, degree, ours, gismo, contenders.Igasf(workload, degree),
                    WriteLimits(ours.Nonzeros)));
                page.Row(workload, degree, $"{ours.Nonzeros:#,0}", ours.Warm, Timing.Milliseconds(ours.Cold), Best(gismo?.Warm),
                    gismo is null ? NotRun : Page.AtLeast(gismo.Warm.Best / ours.Warm.Median, targets[degree - 2]),
                    Difference(ours, gismo));
            }
        }

        page.Plot("assembly.svg", "ns for each nonzero",
        [
            .. cases.Select(c => (c.Workload, c.Degree, 1e9 * c.Ours.Warm.Median / c.Ours.Nonzeros)),
            .. cases.Where(c => c.Gismo is not null)
                .Select(c => ($"{c.Workload}, G+Smo", c.Degree, 1e9 * c.Gismo!.Warm.Best / c.Ours.Nonzeros)),
        ]);
        AddLimits(page, cases);
        AddTruncated(page, contenders, cases);
        page.Write();
    }

    private static void AddLimits(Page page, List<Case> cases)
    {
        page.Paragraph("""
            ## IgASF and the write limit

            IgASF (at 6037229; `-m macroS`, best of five) builds one level's matrix with its boundary rows, and no load. The write limit is the best
            time to store a double and an int for each nonzero into fresh huge pages; the last column's pages are already in use, as our warm ones are.
            """);
        page.Table("Workload", "p", "IgASF, ms", "Times faster", "Write limit, ms", "Ours / limit", "Pages in use, ms",
            "Ours / that");
        foreach (Case c in cases)
        {
            double ours = c.Ours.Warm.Median;
            page.Row(c.Workload, c.Degree, Best(c.Igasf), $"{c.Igasf?.Best / ours:0}", Best(c.Limits.Fresh),
                $"{ours / c.Limits.Fresh.Best:0.0}",
                Best(c.Limits.Reused), $"{ours / c.Limits.Reused.Best:0.0}");
        }
    }

    private static void AddTruncated(Page page, Contenders contenders, List<Case> cases)
    {
        page.Paragraph("""
            ## The truncated basis

            It suits G+Smo better. We store it with the pattern of the untruncated basis.
            """);
        page.Table("Workload", "p", "Warm, ms", "G+Smo, ms", "Times faster", "Checksums differ by");
        foreach (Case c in cases.Where(c => c.Workload.EndsWith("graded", StringComparison.Ordinal) && c.Degree <= 3))
        {
            (Assembled ours, Assembled? gismo) = contenders.Race(c.Workload, c.Degree, truncated: true);
            page.Row(c.Workload, c.Degree, ours.Warm, Best(gismo?.Warm), $"{gismo?.Warm.Best / ours.Warm.Median:#,0}",
                Difference(ours, gismo));
        }
    }

    private static (Timing Fresh, Timing Reused) WriteLimits(int entries)
    {
        using var memory = new MatrixMemory(entries);
        Action store = () => memory.Store(ReportOptions.Threads);
        Timing[] times = Timing.SideBySide(20, store, store, memory.Discard);
        return (times[0], times[1]);
    }

    private static string Best(Timing? timing) => timing is null ? NotRun : Timing.Milliseconds(timing.Best);

    private static string Difference(Assembled ours, Assembled? peer) => peer is null ? NotRun
        : $"{Math.Max(Math.Abs((ours.Trace / peer.Trace) - 1), Math.Abs((ours.Frobenius / peer.Frobenius) - 1)):0e0}";

    private sealed record Case(string Workload, int Degree, Assembled Ours, Assembled? Gismo, Timing? Igasf,
        (Timing Fresh, Timing Reused) Limits);
}
