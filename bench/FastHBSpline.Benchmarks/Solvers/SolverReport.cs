using FastHBSpline.Benchmarks.Cases;
using FastHBSpline.Benchmarks.Reports;

namespace FastHBSpline.Benchmarks.Solvers;

/// <summary>perf-reports/solvers.md: the built-in solver against its targets, and the back ends side by side.</summary>
internal sealed class SolverReport(ReportOptions options)
{
    private static readonly string[] Workloads = ["cube-uniform", "twisted-uniform", "cube-graded", "twisted-graded"];

    private readonly Page page = new(options.Output, "solvers.md");
    private readonly SolverCases cases = new(options);
    private readonly Backend[] available =
        [.. LinearSolver.Backends().Where(status => status.IsAvailable).Select(status => status.Backend)];

    public static void Write(ReportOptions options)
    {
        var report = new SolverReport(options);
        report.page.Paragraph($"""
            # Solvers

            {Page.Machine}; {ReportOptions.Threads} threads. Written by `dotnet run --project bench/FastHBSpline.Benchmarks -- solvers`.
            Every solve goes from a zero start to a relative residual of 1e-10, and its time includes the set-up and the check of the true
            residual. Times are in milliseconds: the median, and the range. Targets stand in brackets.
            """);
        report.Products();
        report.AgainstCholmod();
        report.BackEnds();
        report.Throughput();
        report.Iterations();
        report.page.Write();
    }

    private void Products()
    {
        page.Paragraph("""
            ## Time in products

            A product is one parallel multiplication by the whole CSR matrix, the median of those timed between the solves. p = 3.
            """);
        page.Table("Workload", "Rows", "Product", "Set-up", "Set-up and solve", "Iterations", "Products");
        foreach (string name in Workloads)
        {
            using LinearSystem system = cases.Workload(name, 3);
            double[] result = new double[system.Matrix.Rows];
            const int Repeats = 20;
            Timing[] times = Timing.SideBySide(9,
                () => Array.ForEach(new int[Repeats], _ =>
                    system.Matrix.Multiply(system.Load.Span, result, SolverCases.Execution)),
                () => LinearSolver.Prepare(system, SolverCases.Iterative, SolverCases.Execution).Dispose(),
                () => SolverCases.Solve(system));
            double product = times[0].Median / Repeats;
            page.Row(name, $"{system.Matrix.Rows:#,0}", $"{1e3 * product:0.00}", times[1], times[2],
                SolverCases.Solve(system).Iterations,
                AtMost(times[2].Median / product, name == "cube-uniform" ? 20 : 150));
        }
    }

    private void AgainstCholmod()
    {
        page.Paragraph("## Against CHOLMOD");
        if (!available.Contains(Backend.Cholmod))
        {
            page.Paragraph("Not measured: CHOLMOD was not found.");
            return;
        }

        using LinearSystem system = cases.Workload("twisted-graded", 3, cells: 32);
        Timing iterative = Timing.SideBySide(3, () => SolverCases.Solve(system))[0];
        double direct = Timing.Once(() => SolverCases.Solve(system, Backend.Cholmod));
        page.Table("twisted-graded, `cells = 32`, p = 3", "iterative", "cholmod, once", "Times faster");
        page.Row($"{system.Matrix.Rows:#,0} rows", iterative, Timing.Milliseconds(direct),
            Page.AtLeast(direct / iterative.Median, 10, "0.0"));
    }

    private void BackEnds()
    {
        Backend[] all = [Backend.Iterative, Backend.CSparse, Backend.Cholmod, Backend.Umfpack, Backend.Pardiso];
        Backend[] backends = [.. all.Intersect(available)];
        page.Paragraph("""
            ## Back ends by size and degree

            The Poisson problem on a quarter ring in 2D and on a curved block in 3D, with the middle refined twice. Medians of 25, or of three above 3,000 rows.
            A back end is left out of the larger sizes once it has taken five times as long as the best one, and over 30 ms.
            """);
        page.Table(["d", "p", "Rows", .. backends.Select(backend => backend.ToString().ToLowerInvariant()), "auto picks",
            "auto / best"]);
        foreach (int dimension in new[] { 2, 3 })
        {
            Domain domain = dimension == 2 ? Domain.AnnulusSector(1, 2) : Poisson.Curved();
            for (int degree = 2; degree <= 4; degree++)
            {
                List<Backend> running = [.. backends];
                foreach (int cells in dimension == 2 ? new[] { 8, 32, 128 } : [4, 8, 16])
                {
                    Space space = Space.Create(domain, new SpaceOptions { Degree = degree, Cells = cells })
                        .RefineBox([.. Enumerable.Repeat((0.25, 0.75), dimension)])
                        .RefineBox([.. Enumerable.Repeat((0.375, 0.625), dimension)]);
                    using LinearSystem system = SolverCases.Assemble(new Problem(domain) { Source = 1 }, space);
                    Timing[] times = Timing.SideBySide(system.Matrix.Rows < 3_000 ? 25 : 3,
                        [.. running.Append(Backend.Auto).Select(backend => (Action)(() => SolverCases.Solve(system, backend)))]);
                    Dictionary<Backend, double> seconds =
                        running.Zip(times).ToDictionary(pair => pair.First, pair => pair.Second.Median);
                    double best = seconds.Values.Min();
                    page.Row([dimension, degree, $"{system.Matrix.Rows:#,0}",
                        .. backends.Select(backend =>
                            seconds.TryGetValue(backend, out double time) ? Timing.Milliseconds(time) : ""),
                        SolverCases.Solve(system, Backend.Auto).Solver, Page.AtMost(times[^1].Median / best, 1.5)]);
                    running.RemoveAll(backend => seconds[backend] > Math.Max(5 * best, 0.03));
                }
            }
        }
    }

    private void Throughput()
    {
        page.Paragraph("""
            ## Cube solves a second

            The built-in solver at p = 3, on 16³ cells: uniform, or graded over four levels. The last column runs independent solves of one thread each.
            """);
        page.Table("Mesh", "Rows", "New load", "New coefficients: assemble, set up, solve",
            $"The same on {ReportOptions.Threads} threads at once");
        foreach (bool graded in new[] { false, true })
        {
            Space space = Poisson.Mesh(Poisson.Cube, 3, 16, graded);
            using LinearSystem system = SolverCases.Assemble(Poisson.On(Poisson.Cube), space);
            using PreparedSystem prepared = LinearSolver.Prepare(system, SolverCases.Iterative, SolverCases.Execution);
            int count = graded ? 5 : 100;
            Timing[] times = Timing.SideBySide(3,
                () => Array.ForEach(new int[count], _ => prepared.Solve(system.Load.Span)),
                () => Sweep(space, count, ReportOptions.Threads),
                () => Parallel.For(0, ReportOptions.Threads, _ => Sweep(space, count, 1)));
            page.Row(graded ? "graded" : "uniform", $"{system.Matrix.Rows:#,0}", $"{count / times[0].Median:#,0.0}",
                $"{count / times[1].Median:#,0.0}",
                $"{ReportOptions.Threads * count / times[2].Median:#,0.0}");
        }
    }

    /// <summary>Solves on one mesh for several reaction coefficients.</summary>
    private static void Sweep(Space space, int count, int threads)
    {
        var execution = new Execution { Threads = threads, EstimatorBudget = 0 };
        using var assembler = new Assembler(execution);
        Problem problem = Poisson.On(space.Domain);
        LinearSystem? system = null;
        for (int reaction = 1; reaction <= count; reaction++)
        {
            problem = problem with { Reaction = reaction };
            system = system is null ? assembler.Assemble(problem, space) : assembler.Reassemble(system, problem);
            LinearSolver.Solve(system, SolverCases.Iterative, execution: execution);
        }

        system?.Dispose();
    }

    private void Iterations()
    {
        page.Paragraph("""
            ## Iterations

            On each workload and on the last mesh of each reference history, and then at about ten times the unknowns; rows in brackets. Degree 5
            runs to the DOFs of degree 4. The targets are at most 40, and at most 1.5 times as many on the larger mesh; a miss is in bold.
            """);
        int[] degrees = [2, 3, 4, 5];
        page.Table(["Case", .. degrees.Select(degree => $"p = {degree}")]);
        foreach (string name in Workloads)
        {
            int cells = name.EndsWith("uniform", StringComparison.Ordinal) ? 72 : 34;
            page.Row([name,
                .. degrees.Select(degree => Pair(cases.Workload(name, degree), _ => cases.Workload(name, degree, cells)))]);
        }

        foreach (string name in new[] { "peak", "diagonal", "lshape", "ring", "cube" })
        {
            page.Row([name, .. degrees.Select(degree => (File: $"{name}-p{Math.Min(degree, 4)}", Degree: degree))
                .Select(run => Pair(cases.LastMesh(run.File, run.Degree), dofs =>
                    cases.LastMesh(run.File, run.Degree, 10 * dofs)))]);
        }

        using LinearSystem fichera = cases.LastMesh("fichera", 2, 100_000);
        string count = AtMost(SolverCases.Solve(fichera).Iterations, 60);
        page.Paragraph($"The Fichera corner, in seven patches, at p = 2 with {fichera.Space.Dofs:#,0} DOFs: {count}.");
    }

    private static string Pair(LinearSystem small, Func<int, LinearSystem> enlarge)
    {
        (int rows, int dofs, int first) = (small.Matrix.Rows, small.Space.Dofs, SolverCases.Solve(small).Iterations);
        small.Dispose();
        using LinearSystem large = enlarge(dofs);
        int second = SolverCases.Solve(large).Iterations;
        string text = $"{first} ({rows:#,0}), {second} ({large.Matrix.Rows:#,0})";
        return first <= 40 && second <= 1.5 * first ? text : $"**{text}**";
    }

    private static string AtMost(double value, int target) =>
        value <= target ? $"{value:0} (≤ {target})" : $"**{value:0} (missed: {target})**";
}
