using FastHBSpline.Problems;
using FastHBSpline.Quadrature;

namespace FastHBSpline.Assembly;

/// <summary>Decides whether ∫ A∇u·∇v + c u v separates into 1D integrals.</summary>
internal static class Separation
{
    /// <summary>
    /// The form on each patch, or null. It separates if every patch is a box along the axes, A is diagonal and constant, c is
    /// constant, the Gauss sums are exact, and the functions are whole B-splines.
    /// </summary>
    public static SeparableForm[]? Of(QuadraturePlan plan, Func<int, (Field[] Diffusion, Field Reaction)> coefficients)
    {
        (Space space, SpaceOptions options) = (plan.Space, plan.Space.Options);
        if (options.Basis == Basis.Truncated && space.Levels > 1) return null;
        for (int d = 0; d < space.Dimension; d++)
            if (options.PointsAlong(d) <= options.Degree[d]) return null;
        var forms = new SeparableForm[plan.Maps.Length];
        for (int patch = 0; patch < forms.Length; patch++)
        {
            (Field[] diffusion, Field reaction) = coefficients(patch);
            if (OnPatch(plan.Maps[patch].Jacobian, diffusion, reaction, space.Dimension) is not { } form) return null;
            forms[patch] = form;
        }

        return forms;
    }

    private static SeparableForm? OnPatch(double[]? jacobian, Field[] diffusion, Field reaction, int dimension)
    {
        if (jacobian is null || reaction.ConstantValue is not { } c) return null;
        double volume = 1;
        double[] stiffness = new double[3];
        for (int a = 0; a < dimension; a++)
        {
            Span<double> tangent = jacobian.AsSpan(3 * a, 3);
            int m = tangent[0] != 0 ? 0 : tangent[1] != 0 ? 1 : 2;
            for (int n = 0; n < dimension; n++)
                if (n != m && (tangent[n] != 0 || Entry(m, n) != 0)) return null;
            if (Entry(m, m) is not { } along) return null;
            stiffness[a] = along / (tangent[m] * tangent[m]);
            volume *= Math.Abs(tangent[m]);
        }

        return new SeparableForm([volume * stiffness[0], volume * stiffness[1], volume * stiffness[2]], volume * c);

        double? Entry(int m, int n) =>
            diffusion.Length > 1 ? diffusion[PatchEquation.TriangleIndex(m, n, dimension)].ConstantValue
            : m == n ? diffusion[0].ConstantValue : 0;
    }
}
