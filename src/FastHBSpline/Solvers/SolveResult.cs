namespace FastHBSpline;

/// <summary>A solution whose residual has been checked.</summary>
/// <param name="Solution">The solution, with its Dirichlet values.</param>
/// <param name="Solver">The solver that gave it: for <see cref="Backend.Auto"/>, the one that was picked.</param>
/// <param name="Iterations">The number of iterations, or 0 for a direct method.</param>
/// <param name="Residual">The true relative residual, ‖b − A x‖ / ‖b‖.</param>
/// <param name="Warnings">A fall-back to another solver, or anything else that the user should know.</param>
public sealed record SolveResult(Solution Solution, string Solver, int Iterations, double Residual, IReadOnlyList<string> Warnings);
