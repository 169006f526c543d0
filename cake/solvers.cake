Task("SolverReport")
    .Description("Rewrites perf-reports/solvers.md.")
    .IsDependentOn("Native")
    .IsDependeeOf("PerfReports")
    .Does(() => Bench("solvers"));

Task("MillionReport")
    .Description("Rewrites perf-reports/million.md. It needs 8 GB of memory.")
    .IsDependeeOf("PerfReports")
    .Does(() => Bench("million"));
