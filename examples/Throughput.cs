// Many solves a second in the unit cube, in three ways. Solve n has the solution (n + 1) sin(πx) sin(πy) sin(πz).
#:property PublishAot=false
using System.Diagnostics;
using FastHBSpline;

const int Solves = 200;

var cube = Domain.Box((0, 1), (0, 1), (0, 1));
var space = Space.Create(cube, new SpaceOptions { Degree = 3, Cells = 12 });
var problem = new Problem(cube) { Source = "3*pi^2 * sin(pi*x) * sin(pi*y) * sin(pi*z)" };
var heights = new double[Solves];

Measure("new loads, one set-up", () =>
{
    using var assembler = new Assembler();
    using LinearSystem system = assembler.Assemble(problem, space);
    using PreparedSystem solver = LinearSolver.Prepare(system);
    double[] load = new double[system.Load.Length];
    for (int n = 0; n < Solves; n++)
    {
        for (int row = 0; row < load.Length; row++) load[row] = (n + 1) * system.Load.Span[row];
        heights[n] = Height(solver.Solve(load));
    }
});

Measure("new coefficients, one pattern", () =>
{
    using var assembler = new Assembler();
    LinearSystem system = assembler.Assemble(problem, space);
    using PreparedSystem solver = LinearSolver.Prepare(system);
    for (int n = 0; n < Solves; n++)
    {
        system = assembler.Reassemble(system, Variant(n));
        solver.Update(system);
        heights[n] = Height(solver.Solve());
    }

    system.Dispose();
});

Measure("independent solves, one a thread", () =>
{
    var oneThread = new Execution { Threads = 1 };
    using var assembler = new Assembler(oneThread);
    Parallel.For(0, Solves, n =>
    {
        using LinearSystem system = assembler.Assemble(Variant(n), space);
        heights[n] = Height(LinearSolver.Solve(system, execution: oneThread));
    });
});

Problem Variant(int n) => problem with { Diffusion = 1.0 / (n + 1) };

static double Height(SolveResult result) => result.Solution.Value(0.5, 0.5, 0.5);

void Measure(string way, Action solveAll)
{
    Array.Clear(heights);
    long start = Stopwatch.GetTimestamp();
    solveAll();
    double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
    Console.WriteLine($"{way}: {Solves / seconds:f0} solves a second, of {space.Dofs} unknowns");
    for (int n = 0; n < Solves; n++)
        if (!(Math.Abs((heights[n] / (n + 1)) - 1) < 1e-4)) throw new InvalidOperationException($"Solve {n} gave {heights[n]}.");
}
