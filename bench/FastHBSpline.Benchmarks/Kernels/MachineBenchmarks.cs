using BenchmarkDotNet.Attributes;
using FastHBSpline.Benchmarks.Cases;
using FastHBSpline.Numerics;

namespace FastHBSpline.Benchmarks.Kernels;

/// <summary>
/// The machine's limits, to read the other results against: storing ten million entries, and 1.92 GFLOP for each thread.
/// </summary>
public class MachineBenchmarks
{
    private const int Entries = 10_000_000;

    private readonly double[] values = new BufferPool<double>().Rent(Entries);
    private readonly int[] columns = new BufferPool<int>().Rent(Entries);

    [Params(1, 2)]
    public int Threads { get; set; }

    [Benchmark]
    public void WriteLimit() => MachineLimits.Store(values, columns, Entries, Threads);

    [Benchmark]
    public void MultiplyAddPeak() => MachineLimits.MultiplyAdd(Threads);
}
