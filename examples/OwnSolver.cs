// A host with its own solver: it takes the CSR matrix and the load, and hands back a solution to be estimated and refined.
#:property PublishAot=false
using System.Numerics.Tensors;
using FastHBSpline;

var problem = new Problem(Domain.AnnulusSector(1, 2)) { Exact = "exp(-40*((x-1)^2 + (y-1)^2))" };
var space = Space.Create(problem.Domain, new SpaceOptions { Degree = 2, Cells = 4 });
var guess = new Solution(space, new double[space.Dofs]);
using var assembler = new Assembler();

while (true)
{
    using LinearSystem system = assembler.Assemble(problem, guess.Space);
    double[] unknowns = system.ToUnknowns(guess);
    int iterations = ConjugateGradients(system.Matrix, system.Load.Span, unknowns);
    Solution solution = system.ToSolution(unknowns);

    ErrorEstimate estimate = Estimator.Estimate(system, solution);
    Console.WriteLine($"{solution.Space.Dofs,5} unknowns, {iterations,4} iterations, error {estimate.H1Error:e2}");
    if (solution.Space.Dofs > 2000)
    {
        Solution builtIn = LinearSolver.Solve(system).Solution;
        return TensorPrimitives.Distance(solution.Coefficients.Span, builtIn.Coefficients.Span) < 1e-6 ? 0 : 1;
    }

    guess = solution.TransferTo(solution.Space.Refine(estimate.Mark()));
}

static int ConjugateGradients(CsrMatrix matrix, ReadOnlySpan<double> load, double[] x)
{
    double[] residual = new double[x.Length], product = new double[x.Length];
    Multiply(matrix, x, product);
    TensorPrimitives.Subtract(load, product, residual);
    double[] direction = [.. residual];
    double squared = TensorPrimitives.SumOfSquares(residual), goal = 1e-20 * TensorPrimitives.SumOfSquares(load);
    for (int iteration = 0; iteration < 10_000; iteration++)
    {
        if (squared <= goal) return iteration;
        Multiply(matrix, direction, product);
        double step = squared / TensorPrimitives.Dot(direction, product), previous = squared;
        TensorPrimitives.MultiplyAdd(direction, step, x, x);
        TensorPrimitives.MultiplyAdd(product, -step, residual, residual);
        squared = TensorPrimitives.SumOfSquares(residual);
        TensorPrimitives.MultiplyAdd(direction, squared / previous, residual, direction);
    }

    throw new InvalidOperationException("The iteration did not converge.");
}

// matrix.Multiply does this in parallel. It is written out to show the layout.
static void Multiply(CsrMatrix matrix, double[] x, double[] y)
{
    ReadOnlySpan<int> starts = matrix.RowStarts.Span, columns = matrix.Columns.Span;
    ReadOnlySpan<double> values = matrix.Values.Span;
    for (int row = 0; row < matrix.Rows; row++)
    {
        y[row] = 0;
        for (int k = starts[row]; k < starts[row + 1]; k++) y[row] += values[k] * x[columns[k]];
    }
}
