namespace FastHBSpline.Solvers;

/// <summary>A built-in back end, and for one that offers both, whether it is to use Cholesky or LU.</summary>
internal readonly record struct Method(Backend Backend, bool Cholesky);

/// <summary>What <see cref="Backend.Auto"/> tries, and in which order.</summary>
/// <param name="matrix">The matrix, of which only the size and symmetry count.</param>
/// <param name="dimension">2 or 3.</param>
/// <param name="isInstalled">Whether a direct back end is there. It is asked as late as possible, since it loads a
/// library.</param>
internal sealed class AutoChoice(CsrMatrix matrix, int dimension, Func<Backend, bool> isInstalled)
{
    private readonly bool symmetric = matrix.IsSymmetric;

    // By measurement, the multilevel solver loses to CSparse only on tiny systems, and to CHOLMOD only on nearly full ones,
    // which take a degree of 6 or so in 3D. Smaller ones of those would not repay loading its library.
    private readonly bool tiny = matrix.Nonzeros <= (dimension == 2 && matrix.IsSymmetric ? 8000 : 1500);
    private readonly bool nearlyFull = matrix.Nonzeros >= Math.Max(350_000, 0.6 * matrix.Rows * matrix.Rows);
    private readonly List<Method> tried = [];

    /// <summary>The method to try after these failures of the earlier ones, or null if none could do better.</summary>
    public Method? Next(IReadOnlyList<FastHBSplineException> failures)
    {
        if (failures.Count == 0) tried.Clear();
        bool indefinite = false;
        foreach (FastHBSplineException failure in failures)
        {
            if (failure is SolverException { Failure: SolverFailure.Singular }) return null;
            indefinite |= failure is SolverException { Failure: SolverFailure.Indefinite };
        }

        bool definite = symmetric && !indefinite;
        ReadOnlySpan<Method> direct = definite
            ? [new(Backend.Cholmod, true), new(Backend.Pardiso, true), new(Backend.CSparse, true)]
            : [new(Backend.Umfpack, false), new(Backend.Pardiso, false), new(Backend.CSparse, false)];
        if (tiny && Take(direct[^1])) return direct[^1];
        if (nearlyFull && definite && Take(direct[0])) return direct[0];
        if (!indefinite && Take(new(Backend.Iterative, definite))) return tried[^1];
        foreach (Method method in direct)
        {
            // CSparse would only run out of memory later, and far more slowly, where a native factor has not fitted.
            if (method.Backend == Backend.CSparse && failures.Count > 1 && failures[^1] is ResourceLimitException) break;
            if (Take(method)) return method;
        }

        return null;
    }

    private bool Take(Method method)
    {
        foreach (Method earlier in tried)
            if (earlier == method) return false;
        if (method.Backend != Backend.Iterative && !isInstalled(method.Backend)) return false;
        tried.Add(method);
        return true;
    }
}
