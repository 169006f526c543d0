using FastHBSpline.Expressions;

namespace FastHBSpline.Problems;

/// <summary>The coefficients on one patch. Each field carries its key, for errors.</summary>
/// <param name="Diffusion">One entry if scalar; else the upper triangle by rows, 3 or 6 entries.</param>
/// <param name="Advection">Null if b = 0 on every patch.</param>
/// <param name="Reaction">c.</param>
/// <param name="Source">f.</param>
/// <param name="Exact">u, if known.</param>
internal sealed record PatchEquation(Field[] Diffusion, Field[]? Advection, Field Reaction, Field Source, Field? Exact)
{
    /// <summary>The components of A∇u for the exact solution, or null if that is a callback.</summary>
    public Field[]? ExactFlux(int dimension)
    {
        if (Exact is null || Exact.Expression.HasCallback) return null;
        var gradient = new Expression[dimension];
        for (int j = 0; j < dimension; j++) gradient[j] = Differentiation.Derivative(Exact.Expression, j);

        var flux = new Field[dimension];
        for (int i = 0; i < dimension; i++)
        {
            Expression sum = Expression.Constant(0);
            for (int j = 0; j < dimension; j++)
            {
                if (Diffusion.Length > 1) sum = AddProduct(sum, Diffusion[TriangleIndex(i, j, dimension)], gradient[j]);
                else if (i == j) sum = AddProduct(sum, Diffusion[0], gradient[j]);
            }

            flux[i] = Field.Derived(sum, $"the flux derived from {Exact.Description}", Exact.Key);
        }

        return flux;
    }

    /// <summary>−div(A∇u) + b·∇u + c u for the exact solution, or null if a callback would have to be differentiated.</summary>
    public Field? ExactSource(int dimension)
    {
        if (ExactFlux(dimension) is not { } flux || Array.Exists(flux, component => component.Expression.HasCallback))
            return null;
        Expression u = Exact!.Expression, sum = AddProduct(Expression.Constant(0), Reaction, u);
        for (int i = 0; i < dimension; i++)
        {
            sum = AddProduct(sum, -1, Differentiation.Derivative(flux[i].Expression, i));
            if (Advection is not null) sum = AddProduct(sum, Advection[i], Differentiation.Derivative(u, i));
        }

        return Field.Derived(sum, $"the source derived from {Exact.Description}", Exact.Key);
    }

    /// <summary>Where entry (i, j) of a symmetric tensor stands in its upper triangle.</summary>
    public static int TriangleIndex(int i, int j, int dimension) =>
        i > j ? TriangleIndex(j, i, dimension) : i * dimension - i * (i + 1) / 2 + j;

    private static Expression AddProduct(Expression sum, Field factor, Expression term) =>
        Expression.Combine(Op.Add, sum, Expression.Combine(Op.Multiply, factor.Expression, term));
}
