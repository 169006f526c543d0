using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using FastHBSpline.Benchmarks.Reports;
using FastHBSpline.Benchmarks.Solvers;

// A first argument that names a page of perf-reports/ rewrites it; any other arguments are BenchmarkDotNet's.
switch (args)
{
    case ["assembly", ..]:
        AssemblyReport.Write(new ReportOptions(args[1..]));
        break;
    case ["scaling", ..]:
        ScalingReport.Write(new ReportOptions(args[1..]));
        break;
    case ["embedding", string library, ..]:
        FastHBSpline.Benchmarks.Embedding.EmbeddingReport.Write(library, new ReportOptions(args[2..]));
        break;
    case ["solvers", ..]:
        SolverReport.Write(new ReportOptions(args[1..]));
        break;
    case ["million", ..]:
        MillionReport.Write(new ReportOptions(args[1..]));
        break;
    default:
        ManualConfig config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
            .AddDiagnoser(MemoryDiagnoser.Default).WithOptions(ConfigOptions.JoinSummary);
        BenchmarkSwitcher.FromAssembly(typeof(ReportOptions).Assembly).Run(args, config);
        break;
}
