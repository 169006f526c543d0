using FastHBSpline.Benchmarks.Reports;

namespace FastHBSpline.Benchmarks.Solvers;

/// <summary>The systems that the solver reports measure.</summary>
internal sealed class SolverCases(ReportOptions options)
{
    public static Execution Execution { get; } = new() { Threads = ReportOptions.Threads };

    public static SolverOptions Iterative { get; } = new() { Backend = Backend.Iterative };

    public static LinearSystem Assemble(Problem problem, Space space)
    {
        using var assembler = new Assembler(Execution with { EstimatorBudget = 0 });
        return assembler.Assemble(problem, space);
    }

    /// <summary>Sets up and solves from a zero start, with the check of the true residual.</summary>
    public static SolveResult Solve(LinearSystem system, Backend backend = Backend.Iterative) =>
        LinearSolver.Solve(system, new SolverOptions { Backend = backend }, execution: Execution);

    public LinearSystem Workload(string name, int degree, int? cells = null)
    {
        string[] settings = cells is null ? [$"space.degree={degree}"] : [$"space.degree={degree}", $"space.cells={cells}"];
        var file = ProblemFile.Load(Path.Combine(options.Workloads, name + ".toml"), settings);
        return Assemble(file.Problem, file.CreateSpace());
    }

    /// <summary>
    /// The last mesh of a reference history, or the first with <paramref name="dofs"/> DOFs if the run goes on.
    /// </summary>
    public LinearSystem LastMesh(string name, int degree, int? dofs = null)
    {
        var file = ProblemFile.Load(Path.Combine(options.Workloads, "..", "reference", name + ".toml"),
            [$"space.degree={degree}"]);
        AdaptiveOptions adaptive = file.Options with { Solver = Iterative, Execution = Execution };
        if (dofs is not null) adaptive = adaptive with { MaxDofs = dofs, MaxSteps = 200 };
        return Assemble(file.Problem, Adaptive.Solve(file.Problem, file.CreateSpace(), adaptive).Solution.Space);
    }
}
