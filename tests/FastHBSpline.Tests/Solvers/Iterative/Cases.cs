namespace FastHBSpline.Tests.Solvers.Iterative;

/// <summary>Meshes that are hard for a preconditioner, and a solve whose answer is known.</summary>
internal static class Cases
{
    public static SolverOptions Options { get; } = new() { Backend = Backend.Iterative };

    public static Domain Box(int dimension) => Domain.Box([.. Enumerable.Repeat((0.0, 1.0), dimension)]);

    /// <summary>
    /// Splits a ragged ball around a point of each patch, again and again: staircases, holes and jumps of several levels.
    /// </summary>
    public static Space Ragged(Domain domain, SpaceOptions options, int steps, double radius = 0.4, double centre = 0.45)
    {
        var random = new Random(7);
        Space space = Space.Create(domain, options);
        for (int step = 0; step < steps; step++, radius *= 0.6)
        {
            Space current = space;
            space = space.Refine(Marks.OfCells(space,
                [.. space.Cells.Index().Where(cell => IsInside(current, cell.Item)).Select(cell => cell.Index)]));
        }

        return space;

        bool IsInside(Space current, Cell cell) =>
            Math.Sqrt(current.ParametricBox(cell).Sum(side =>
                Math.Pow(((side.Min + side.Max) / 2) - centre, 2))) < radius * (0.8 + (0.4 * random.NextDouble()));
    }

    /// <summary>Solves for the load of known unknowns, and checks the error in the energy norm.</summary>
    /// <returns>The number of iterations.</returns>
    public static int Solve(Problem problem, Space space)
    {
        using LinearSystem system = Systems.Assemble(problem, space);
        double[] known = [.. Enumerable.Range(0, system.Matrix.Rows).Select(i => 1 + Math.Sin(0.01 * i))];
        double[] load = Product(system.Matrix, known);
        using PreparedSystem prepared = LinearSolver.Prepare(system, Options);
        SolveResult result = prepared.Solve(load);

        double[] error = [.. system.ToUnknowns(result.Solution).Zip(known, (found, expected) => found - expected)];
        Assert.That(Dot(error, Product(system.Matrix, error)), Is.LessThan(1e-14 * Dot(known, load)), "energy of the error");
        return result.Iterations;
    }

    public static double Dot(double[] x, double[] y) => x.Zip(y, (a, b) => a * b).Sum();

    public static double[] Product(CsrMatrix matrix, double[] x)
    {
        double[] y = new double[x.Length];
        matrix.Multiply(x, y);
        return y;
    }
}
