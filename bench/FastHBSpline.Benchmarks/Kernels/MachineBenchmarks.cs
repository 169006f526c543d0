using BenchmarkDotNet.Attributes;
using FastHBSpline.Benchmarks.Cases;

namespace FastHBSpline.Benchmarks.Kernels;

/// <summary>
/// The machine's limits, to read the other results against: storing ten million entries, and 1.92 GFLOP for each thread.
/// </summary>
public class MachineBenchmarks
{
    private static readonly MatrixMemory Memory = new(entries: 10_000_000);

    [Params(1, 2)]
    public int Threads { get; set; }

    [Benchmark]
    public void WriteLimit() => Memory.Store(Threads);

    [Benchmark]
    public void MultiplyAddPeak() => MachineLimits.MultiplyAdd(Threads);
}
