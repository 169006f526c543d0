using FastHBSpline.Assembly;
using FastHBSpline.Numerics;

namespace FastHBSpline.Benchmarks.Reports;

/// <summary>One assembly that a report repeats in its own process.</summary>
internal sealed class AssemblyJob(Problem problem, Space space, int threads = ReportOptions.Threads) : IDisposable
{
    private readonly Assembler assembler = new(new Execution { Threads = threads, EstimatorBudget = 0 });

    public int Nonzeros { get; private set; }

    public int Dofs => space.Dofs;

    /// <summary>Times jobs side by side, and disposes them.</summary>
    public static Timing[] Race(int rounds, params AssemblyJob[] jobs)
    {
        Timing[] times = Timing.SideBySide(rounds, Array.ConvertAll(jobs, job => (Action)job.Run));
        foreach (AssemblyJob job in jobs) job.Dispose();
        return times;
    }

    public double NanosecondsPerNonzero(Timing timing) => 1e9 * timing.Median / Nonzeros;

    public void Run()
    {
        using LinearSystem system = assembler.Assemble(problem, space);
        Nonzeros = system.Matrix.Nonzeros;
    }

    /// <summary>The times of the whole, of counting the pattern, and of the sweep with the load but no matrix.</summary>
    public Timing[] Phases(int rounds)
    {
        using LinearSystem system = assembler.Assemble(problem, space);
        var assembly = new FormAssembly(system.Plan, new Workers(threads, default), new WorkerScratch(threads), system.Memory);
        return Timing.SideBySide(rounds, Run, () => assembly.PatternOf(system.Rows), () => assembly.Run(system.Form, null));
    }

    public void Dispose() => assembler.Dispose();
}
