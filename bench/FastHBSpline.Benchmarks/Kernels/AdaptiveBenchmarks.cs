using BenchmarkDotNet.Attributes;
using FastHBSpline.Benchmarks.Cases;

namespace FastHBSpline.Benchmarks.Kernels;

/// <summary>A whole adaptive run of the paper's cube, to 20,000 DOFs.</summary>
public class AdaptiveBenchmarks
{
    [Params(2, 3, 4)]
    public int Degree { get; set; }

    [Benchmark]
    public AdaptiveResult Run() =>
        Adaptive.Solve(Poisson.Peak(), Poisson.Mesh(Poisson.Cube, Degree, 2), new AdaptiveOptions { MaxDofs = 20_000 });
}
