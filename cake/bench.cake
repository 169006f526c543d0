// Timings need a machine that is otherwise idle.
void Bench(params string[] arguments) =>
    Run("dotnet", ["run", "--project", "bench/FastHBSpline.Benchmarks", "--configuration", "Release", "--", .. arguments]);

Task("Benchmarks")
    .Description("Runs the BenchmarkDotNet suite. --filter='*Assembly*' picks some of it.")
    .Does(() => Bench("--filter", Argument("filter", "*"), "--artifacts", "artifacts/benchmarks"));

Task("AssemblyReport")
    .Description("Rewrites perf-reports/assembly.md. --gismo=PATH and --igasf=PATH name the peers' executables; G+Smo takes 20 minutes.")
    .IsDependentOn("Publish")
    .Does(() => Bench("assembly", $"--fasthb={fasthb}", $"--gismo={Argument("gismo", "")}", $"--igasf={Argument("igasf", "")}"));

Task("ScalingReport")
    .Description("Rewrites perf-reports/scaling.md.")
    .IsDependentOn("Publish")
    .Does(() =>
    {
        Run("dotnet", "publish", "bench/Empty", "--output", "artifacts/empty");
        Bench("scaling", $"--fasthb={fasthb}");
    });

Task("PerfReports")
    .Description("Rewrites all of perf-reports/. A page's target joins with IsDependeeOf(\"PerfReports\").")
    .IsDependentOn("AssemblyReport")
    .IsDependentOn("ScalingReport");
