using BenchmarkDotNet.Attributes;
using FastHBSpline.Benchmarks.Cases;

namespace FastHBSpline.Benchmarks.Kernels;

/// <summary>Pattern, values and load, by degree, size, mesh, map and threads.</summary>
public class AssemblyBenchmarks
{
    private (Assembler Assembler, Problem Problem, Space Space) work;

    [Params(2, 3, 4)]
    public int Degree { get; set; }

    [Params(16, 32)]
    public int Cells { get; set; }

    [ParamsAllValues]
    public bool Graded { get; set; }

    [ParamsAllValues]
    public bool Curved { get; set; }

    [Params(1, 2)]
    public int Threads { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        Domain domain = Curved ? Poisson.Curved() : Poisson.Cube;
        work = (new Assembler(new Execution { Threads = Threads, EstimatorBudget = 0 }), Poisson.On(domain),
            Poisson.Mesh(domain, Degree, Cells, Graded));
    }

    [GlobalCleanup]
    public void Cleanup() => work.Assembler.Dispose();

    [Benchmark]
    public void Assemble() => work.Assembler.Assemble(work.Problem, work.Space).Dispose();
}
