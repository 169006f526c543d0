using FastHBSpline.Geometry;
using FastHBSpline.Problems;

namespace FastHBSpline.Estimation;

/// <summary>
/// Finds out that a problem's exact solution is not the solution of its data, which would make the errors meaningless.
/// </summary>
internal static class ExactSolutionCheck
{
    /// <summary>
    /// Data may differ from what the exact solution gives by this share of their size, as if typed with seven digits.
    /// </summary>
    private const double Agreement = 1e-6;

    private const string Consequence = " The errors against it mean little.";

    /// <summary>Compares the source and the boundary data with the exact solution, point by point.</summary>
    public static List<string> AtPoints(ResolvedProblem problem)
    {
        List<string> warnings = [];
        if (problem.Problem.Exact is null || (problem.SourceIsDerived && Array.TrueForAll(problem.Sides, side => side.FromExact)))
            return warnings;
        int d = problem.Dimension, count = PointData.CountPerPatch(problem);
        Mismatch source = new(), boundary = new();
        double size = 0, fluxSize = 0;
        try
        {
            for (int p = 0; p < problem.Patches.Length; p++)
            {
                (PatchEquation equation, Patch patch) = (problem.Patches[p], problem.Domain.Patches[p]);
                PointData points = PointData.Scatter(patch, count);
                double u = Largest(points.Values(equation.Exact!)), length = patch.Scale.Diameter;

                // The second term is the rounding of the first, for a solution that is nearly constant.
                double flux = equation.ExactFlux(d) is { } components
                    ? Array.ConvertAll(points.Vectors(components), v => v.Length).Max() : 0;
                flux += Agreement * Largest(points.Values(equation.Diffusion[0])) * u / length;
                (size, fluxSize) = (Math.Max(size, u), Math.Max(fluxSize, flux));

                // A callback is promised to be called at Gauss points only. AfterSolving covers it.
                if (problem.SourceIsDerived || equation.Source.Expression.HasCallback ||
                    equation.ExactSource(d) is not { } derived) continue;
                source.Compare(points, points.Values(equation.Source), points.Values(derived), flux / length, "the source");
            }

            foreach (SideCondition side in problem.Sides)
            {
                // Where the exact solution has a branch cut along the side, only the points just inside it are right.
                if (side.FromExact || !CompareSide(problem, side, 0, size, fluxSize, new Mismatch())) continue;
                CompareSide(problem, side, 1e-9, size, fluxSize, boundary);
            }
        }
        catch (InvalidInputException error) when (error.Key?.StartsWith("equation.exact", StringComparison.Ordinal) == true)
        {
            // A derivative of the exact solution may well be singular on a side.
        }

        foreach (Mismatch mismatch in (ReadOnlySpan<Mismatch>)[source, boundary])
            if (mismatch.Describe(d) is { } text) warnings.Add(text + Consequence);
        return warnings;
    }

    /// <summary>
    /// Holds the errors against two bounds that those of a true solution obey: the estimator's reliability and, under pure
    /// Neumann conditions, Poincaré's inequality. This also covers callbacks, and fluxes that jump where they should not.
    /// </summary>
    public static string? AfterSolving(ResolvedProblem problem, ErrorEstimate estimate)
    {
        if (estimate is not { H1Error: { } h1, L2Error: { } l2 }) return null;
        double diffusion = PointData.LeastDiffusion(problem), noise = 1e-8 * estimate.Scale / diffusion, length = 0;
        if (h1 > (3 * estimate.Total / diffusion) + noise)
        {
            return Invariant($"The error against the exact solution, {h1:0.#e+0}, is larger than the estimator, ") +
                Invariant($"{estimate.Total:0.#e+0}, allows. Either the exact solution does not solve the problem, ") +
                "or the cells are too coarse or too stretched to resolve it.";
        }

        foreach (Patch patch in problem.Domain.Patches) length += patch.Scale.Diameter;
        return Assembly.ZeroMean.IsNeeded(problem) && l2 > length * (h1 + noise)
            ? "This pure Neumann problem is solved with zero mean. The exact solution has another, which the L2 error includes."
            : null;
    }

    private static bool CompareSide(
        ResolvedProblem problem, SideCondition side, double inset, double size, double fluxSize, Mismatch mismatch)
    {
        PatchEquation equation = problem.Patches[side.Side.PatchIndex];
        Patch patch = problem.Domain.Patches[side.Side.PatchIndex];
        PointData points = PointData.Scatter(patch, PointData.CountPerPatch(problem) / 4, side.Side, inset);
        double[] derived = points.Values(equation.Exact!);
        if (side.Kind != BoundaryKind.Dirichlet)
        {
            if (equation.ExactFlux(problem.Dimension) is not { } components) return false;
            (Point3[] flux, double[] alpha) = (points.Vectors(components), points.Values(side.Alpha ?? 0));
            int handedness = patch.Handedness();
            for (int n = 0; n < derived.Length; n++)
            {
                Point3 normal = points.Maps[n].Normal(side.Side, handedness);
                derived[n] = (flux[n].Dot(normal) / normal.Length) + (alpha[n] * derived[n]);
            }

            size = fluxSize + (Largest(alpha) * size);
        }

        return mismatch.Compare(points, points.Values(side.Value), derived, size, $"the {side.Kind} datum on {side.Side}");
    }

    private static double Largest(double[] values)
    {
        double largest = 0;
        foreach (double value in values) largest = Math.Max(largest, Math.Abs(value));
        return largest;
    }

    /// <summary>The worst disagreement so far between data and what the exact solution gives for them.</summary>
    private sealed class Mismatch
    {
        private double share = Agreement;
        private (string What, Point3 Point, double Given, double Derived)? worst;

        public bool Compare(PointData points, double[] given, double[] derived, double size, string what)
        {
            size += Math.Max(Largest(given), Largest(derived));
            for (int n = 0; n < given.Length; n++)
            {
                double defect = Math.Abs(given[n] - derived[n]);
                if (defect > share * size) (share, worst) = (defect / size, (what, points.Maps[n].Point, given[n], derived[n]));
            }

            return worst is not null;
        }

        public string? Describe(int dimension) => worst is var (what, point, given, derived)
            ? Invariant($"The exact solution does not solve the problem: at {point.ToString(dimension)} ") +
                Invariant($"{what} is {given:G7}, but it needs {derived:G7}.")
            : null;
    }
}
