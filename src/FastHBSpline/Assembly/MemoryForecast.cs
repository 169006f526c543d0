using FastHBSpline.Numerics;

namespace FastHBSpline.Assembly;

/// <summary>Predicts the memory of a step before it is allocated.</summary>
internal static class MemoryForecast
{
    private const int BytesPerEntry = sizeof(double) + sizeof(int);

    // The vectors of the load, the solver, the estimator and the levels.
    private const int BytesPerDof = 400;

    // The block matrices that are alive at once, as a share of the matrix.
    private const double BlockShare = 0.25;

    private const string WayOut = "Use fewer unknowns or a lower degree.";

    /// <summary>A first check from the count of DOFs alone, so that a hopeless size is refused at once.</summary>
    /// <param name="space">The space.</param>
    /// <param name="rows">How many of its DOFs may get a row.</param>
    /// <param name="execution">The limit.</param>
    public static void RequireLeast(Space space, int rows, Execution execution)
    {
        double entries = rows;
        for (int d = 0; d < space.Dimension; d++) entries *= space.Options.Degree[d] + 1;
        MemoryGuard.Require((entries * BytesPerEntry) + ((double)rows * BytesPerDof), execution, Describe(space), WayOut);
    }

    /// <summary>Checks that a matrix fits, and returns how many bytes may then be kept for the estimator.</summary>
    public static long Require(MatrixPattern pattern, IWeakForm form, Execution execution)
    {
        double bytes = (double)pattern.Nonzeros * BytesPerEntry * (form.Separable is null ? 1 + BlockShare : 1);
        bytes += (double)pattern.Numbering.Count * BytesPerDof;
        MemoryGuard.Require(bytes, execution, Describe(pattern.Space), WayOut);
        return (long)Math.Min(execution.EstimatorBudget, (MemoryGuard.Available(execution) - bytes) / 2);
    }

    private static string Describe(Space space) => Invariant($"A system with {space.Dofs:#,0} DOFs");
}
