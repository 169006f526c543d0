using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers;

/// <summary>The failures that all back ends share, worded once.</summary>
internal static class SolverErrors
{
    public const string SmallerFactor = "Use solver.backend = \"iterative\", which needs no factor, or fewer unknowns.";

    private const string SingularCauses =
        "Check that each connected part of the domain has a Dirichlet or Robin side or a positive reaction, " +
        "and that space.quadrature is not too low.";

    public static SolverException Singular(string solver) =>
        new(SolverFailure.Singular, $"{solver}: the matrix is singular to working precision. {SingularCauses}");

    public static SolverException Indefinite(string solver) => new(SolverFailure.Indefinite,
        $"{solver}: the matrix is not positive definite: it is indefinite or singular. With a negative reaction or Robin " +
        $"coefficient, use solver.backend = \"auto\" or \"umfpack\". {SingularCauses}");

    public static SolverException NotFinite(string solver, string what) => new(SolverFailure.NotFinite,
        $"{solver}: {what} is not finite. " +
        "Rescale the coefficients, the data or the domain so that their products do not overflow.");

    public static SolverException NotConverged(string solver, int iterations, double residual, double tolerance) =>
        new(SolverFailure.NotConverged, iterations == 0
            ? Invariant($"{solver}: the answer has a relative residual of {residual:g3}, above the tolerance {tolerance:g3}. ") +
              "The matrix may be nearly singular. Try another solver.backend, or raise solver.tolerance."
            : Invariant($"{solver}: the relative residual is {residual:g3} after {iterations} iterations, above the tolerance ") +
              Invariant($"{tolerance:g3}. Use a direct solver.backend, or raise solver.max_iterations or solver.tolerance."));

    public static SolverException Unexpected(string solver, string what) =>
        new(SolverFailure.BackendError, $"{solver}: {what}. Try another solver.backend.");

    public static ResourceLimitException OutOfMemory(string solver, Exception? inner = null) =>
        new($"{solver}: the factor does not fit in memory. {SmallerFactor}", inner);

    public static ResourceLimitException IndexOverflow(string solver) =>
        new($"{solver}: the factor has more entries than this back end's indices can count. {SmallerFactor}");

    /// <summary>Refuses a factor that will not fit beside a matrix with that many nonzeros.</summary>
    public static void RequireMemory(string solver, double factorBytes, int nonzeros, Execution execution) =>
        MemoryGuard.Require(factorBytes + 12.0 * nonzeros, execution, $"{solver}: the factorisation", SmallerFactor);

    public static void RequireFinite(string solver, string what, ReadOnlySpan<double> values)
    {
        foreach (double value in values)
            if (!double.IsFinite(value)) throw NotFinite(solver, what);
    }
}
