// A host with its own physics: ∂u/∂t = Δu in the unit square, u = 0 on its sides, stepped in time by Crank–Nicolson.
// Halfway, it refines the mesh and carries the solution over. The exact solution is exp(−2π²t) sin(πx) sin(πy).
#:property PublishAot=false
using FastHBSpline;

const double TimeStep = 5e-4;
const int Steps = 100;

var square = Domain.Box((0, 1), (0, 1));
var space = Space.Create(square, new SpaceOptions { Degree = 3, Cells = 8 });
using var assembler = new Assembler();

// The initial value is the Galerkin projection of a known function.
using LinearSystem initial = assembler.Assemble(new Problem(square) { Exact = "sin(pi*x) * sin(pi*y)" }, space);
Solution u = LinearSolver.Solve(initial).Solution;

u = Advance(u, Steps / 2);
u = Advance(u.TransferTo(space.RefineBox([(0.25, 0.75), (0.25, 0.75)])), Steps / 2);

// The basis at the host's own points is a sparse matrix, which turns any coefficients into values there.
double[] sensors = [0.5, 0.5, 0.2, 0.7];
BasisValues basis = u.Space.EvaluateBasis(sensors);
double worst = 0;
for (int n = 0; n < sensors.Length / 2; n++)
{
    double value = 0, x = sensors[2 * n], y = sensors[(2 * n) + 1];
    for (int k = basis.RowStarts.Span[n]; k < basis.RowStarts.Span[n + 1]; k++)
        value += basis.Values.Span[k] * u.Coefficients.Span[basis.Dofs.Span[k]];
    double exact = Math.Exp(-2 * Math.PI * Math.PI * Steps * TimeStep) * Math.Sin(Math.PI * x) * Math.Sin(Math.PI * y);
    Console.WriteLine($"u({x}, {y}) = {value:f6}, exactly {exact:f6}");
    worst = Math.Max(worst, Math.Abs(value - exact));
}

return worst < 5e-5 ? 0 : 1;

// Each step solves (K + 2M/Δt) w = 2M u/Δt for the midpoint w, and goes on to 2w − u. The solver is set up once.
Solution Advance(Solution now, int steps)
{
    using LinearSystem system = assembler.Assemble(new Problem(square) { Reaction = 2 / TimeStep }, now.Space);
    using PreparedSystem solver = LinearSolver.Prepare(system);
    CsrMatrix mass = assembler.AssembleMass(now.Space);

    double[] coefficients = now.Coefficients.ToArray(), weighted = new double[mass.Rows], load = new double[system.Matrix.Rows];
    for (int step = 0; step < steps; step++)
    {
        // The mass matrix has a row for every DOF, the system only for those that no Dirichlet side fixes.
        mass.Multiply(coefficients, weighted);
        for (int row = 0; row < load.Length; row++) load[row] = 2 / TimeStep * weighted[system.RowDofs.Span[row]];
        ReadOnlySpan<double> midpoint = solver.Solve(load).Solution.Coefficients.Span;
        for (int dof = 0; dof < coefficients.Length; dof++) coefficients[dof] = (2 * midpoint[dof]) - coefficients[dof];
    }

    return new Solution(now.Space, coefficients);
}
