using BenchmarkDotNet.Attributes;
using FastHBSpline.Benchmarks.Cases;

namespace FastHBSpline.Benchmarks.Kernels;

/// <summary>The estimator on a graded, curved mesh, from what assembly kept and from nothing.</summary>
public class EstimatorBenchmarks
{
    private (LinearSystem System, Solution Solution) work;

    [Params(2, 3, 4)]
    public int Degree { get; set; }

    [ParamsAllValues]
    public bool Kept { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        Domain domain = Poisson.Curved();
        using var assembler = new Assembler(Kept ? Execution.Default : new Execution { EstimatorBudget = 0 });
        LinearSystem system = assembler.Assemble(Poisson.On(domain), Poisson.Mesh(domain, Degree, 16, graded: true));
        work = (system, LinearSolver.Solve(system).Solution);
    }

    [GlobalCleanup]
    public void Cleanup() => work.System.Dispose();

    [Benchmark]
    public double Estimate() => Estimator.Estimate(work.System, work.Solution).Total;
}
