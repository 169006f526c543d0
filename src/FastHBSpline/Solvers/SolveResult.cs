namespace FastHBSpline;

/// <summary>A solution whose residual has been checked.</summary>
public sealed class SolveResult
{
    internal SolveResult(Solution solution, string solver, int iterations, double residual, IReadOnlyList<string> warnings)
    {
        Solution = solution;
        Solver = solver;
        Iterations = iterations;
        Residual = residual;
        Warnings = warnings;
    }

    /// <summary>The solution, with its Dirichlet values.</summary>
    public Solution Solution { get; }

    /// <summary>The solver that gave it: for <see cref="Backend.Auto"/>, the one that was picked.</summary>
    public string Solver { get; }

    /// <summary>The number of iterations, or 0 for a direct method.</summary>
    public int Iterations { get; }

    /// <summary>The true relative residual, ‖b − A x‖ / ‖b‖.</summary>
    public double Residual { get; }

    /// <summary>A fall-back to another solver, or anything else that the user should know.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
