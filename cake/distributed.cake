// Measures the distributed loop on this machine. It takes a few minutes and about 8 GB of memory; --unknowns=N makes it smaller.

Task("DistributedReport")
    .Description("Measures memory, balance, assembly time and iterations under mpirun, and rewrites perf-reports/distributed.md.")
    .IsDependentOn("Native")
    .IsDependeeOf("PerfReports")
    .Does(() =>
    {
        if (!Has("mpirun") || !DirectoryExists("../shared/workloads"))
        {
            Skip("the distributed measurements need mpirun and ../shared/workloads");
            return;
        }

        Run("dotnet", "build", "tests/FastHBSpline.RankHost", "--configuration", "Release");
        int unknowns = Argument("unknowns", 500_000);
        string[] cube = ["../shared/reference/cube-p3.toml", $"adapt.max_dofs={unknowns}"];
        string[] twisted = ["../shared/workloads/twisted-uniform.toml", $"space.cells={(int)Math.Ceiling(Math.Cbrt(unknowns)) - 3}"];
        var (adaptive, uniform) = (MeasureScaling(cube), MeasureScaling(twisted));
        string Row(string name, string target, Func<RankScaling, FormattableString> cell) =>
            $"| {name} | {FormattableString.Invariant(cell(adaptive))} | {FormattableString.Invariant(cell(uniform))} | {target} |";

        EnsureDirectoryExists("perf-reports");
        System.IO.File.WriteAllText("perf-reports/distributed.md", $"""
            # Distributed solves

            Written by `dotnet tool exec cake.tool -- --target=DistributedReport` on one machine: {RankHardware()}.
            The ranks talk through shared memory. Four ranks may outnumber the cores, so they show memory and iterations but not speed.
            Each figure is from one run, of the last step; an assembly time is the better of two warm repeats and includes the partition.

            ## Memory, assembly and iterations at p = 3

            | | cube, adaptive | twisted block, uniform | Target |
            |---|---|---|---|
            {Row("Unknowns (levels)", "", s => $"{s.One["dofs"]:#,0} ({s.One["levels"]})")}
            {Row("Peak memory, 1 rank", "", s => $"{s.One["peak"] / 1e9:0.00} GB")}
            {Row("Peak memory, largest of 4 ranks", "", s => $"{s.Four["peak"] / 1e9:0.00} GB")}
            {Row("**Ratio**", "at most 0.4", s => $"**{s.Four["peak"] / s.One["peak"]:0.000}**")}
            {Row("Largest departure from the mean nonzeros, 4 ranks", "at most 15%", s => $"**{100 * s.Four["imbalance"]:0.0}%**")}
            {Row("Largest block with its overlap, over the mean share", "", s => $"{s.Four["held"]:0.00}")}
            {Row("Assembly, 1 rank of 2 threads", "", s => $"{s.One["assemble"]:0.00} s")}
            {Row("Assembly, 2 ranks of 1 thread", "", s => $"{s.Two["assemble"]:0.00} s")}
            {Row("**Ratio**", "at most 1.3", s => $"**{s.Two["assemble"] / s.One["assemble"]:0.00}**")}
            {Row("Iterations on 1, 2 and 4 ranks", "", s => $"{s.One["iterations"]}, {s.Two["iterations"]}, {s.Four["iterations"]}")}
            {Row("**Ratio**, 4 to 1", "at most 2", s => $"**{s.Four["iterations"] / s.One["iterations"]:0.00}**")}
            {Row("Solve, 1 rank of 2 threads and 2 ranks of 1", "", s => $"{s.One["solve"]:0.0} s, {s.Two["solve"]:0.0} s")}

            ## The choice of preconditioner

            twisted-graded with `cells = 20`, on 2 ranks of 1 thread, from a zero start to a relative residual of 1e-10.
            Seconds include the set-up; iterations are in brackets.

            | p | Unknowns | Ours on each block (the default) | BoomerAMG | MUMPS |
            |---|---|---|---|---|
            {string.Join('\n', new[] { 2, 3, 4 }.Select(ComparePreconditioners))}

            """.ReplaceLineEndings("\n"));
    });

record RankScaling(Dictionary<string, double> One, Dictionary<string, double> Two, Dictionary<string, double> Four);

RankScaling MeasureScaling(string[] problem) =>
    new(MeasureRanks(1, 2, problem), MeasureRanks(2, 1, problem), MeasureRanks(4, 1, problem));

string ComparePreconditioners(int degree)
{
    var runs = new[] { "", "-pc_type hypre", "-ksp_type preonly -pc_type cholesky -pc_factor_mat_solver_type mumps" }
        .Select(options => MeasureRanks(2, 1,
            ["../shared/workloads/twisted-graded.toml", "space.cells=20", $"space.degree={degree}",
                $"solver.petsc_options=\"{options}\""]))
        .ToArray();
    var cells = runs.Select(run => FormattableString.Invariant($"{run["solve"]:0.00} ({run["iterations"]})"));
    return FormattableString.Invariant($"| {degree} | {runs[0]["dofs"]:#,0} | {string.Join(" | ", cells)} |");
}

Dictionary<string, double> MeasureRanks(int ranks, int threads, string[] problem)
{
    var start = new System.Diagnostics.ProcessStartInfo("mpirun",
    [
        "-n", $"{ranks}", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "-x", "OPENBLAS_NUM_THREADS=1",
        "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "btl_vader_single_copy_mechanism", "none",
        "--mca", "oob_tcp_if_include", "lo",
        "dotnet", "tests/FastHBSpline.RankHost/bin/Release/net10.0/FastHBSpline.RankHost.dll", "measure", $"{threads}", .. problem,
    ]) { RedirectStandardOutput = true };
    using var process = System.Diagnostics.Process.Start(start);
    string figures = process.StandardOutput.ReadToEnd().Trim();
    process.WaitForExit();
    if (process.ExitCode != 0) throw new CakeException($"The measurement on {ranks} ranks ended with status {process.ExitCode}.");
    Information("{0} x {1}, {2}: {3}", ranks, threads, string.Join(' ', problem), figures);
    return figures.Split(' ').Select(pair => pair.Split('='))
        .ToDictionary(pair => pair[0], pair => double.Parse(pair[1], System.Globalization.CultureInfo.InvariantCulture));
}

string RankHardware()
{
    string model = FileExists("/proc/cpuinfo")
        ? System.IO.File.ReadLines("/proc/cpuinfo").FirstOrDefault(line => line.StartsWith("model name"))?.Split(':')[1].Trim()
        : null;
    return $"{model ?? "an unnamed processor"}, {Environment.ProcessorCount} cores";
}
