using FastHBSpline.Expressions;

namespace FastHBSpline;

/// <summary>A solution at one quadrature point. In 2D, Z and Uz are 0.</summary>
/// <param name="X">The x coordinate.</param>
/// <param name="Y">The y coordinate.</param>
/// <param name="Z">The z coordinate.</param>
/// <param name="U">The value.</param>
/// <param name="Ux">The derivative in x.</param>
/// <param name="Uy">The derivative in y.</param>
/// <param name="Uz">The derivative in z.</param>
public readonly record struct IntegrandPoint(double X, double Y, double Z, double U, double Ux, double Uy, double Uz);

/// <summary>
/// A function of position, of a solution's value and of its gradient, to be integrated over the domain. Immutable.
/// </summary>
public sealed class Integrand
{
    /// <summary>The variables are numbered as the members of <see cref="IntegrandPoint"/>.</summary>
    internal const int Variables = 7;

    private readonly Field? expression;

    private Integrand(Field? expression, Func<IntegrandPoint, double>? callback) =>
        (this.expression, Callback) = (expression, callback);

    internal Func<IntegrandPoint, double>? Callback { get; }

    /// <summary>An expression in <c>x y z u ux uy uz</c>, such as <c>u^2 + ux^2 + uy^2</c>.</summary>
    /// <param name="text">The expression.</param>
    /// <param name="dimension">With 2, an expression that uses z or uz is refused now, not when it is integrated.</param>
    /// <exception cref="InvalidInputException">The text is no such expression.</exception>
    public static Integrand Parse(string text, int dimension = 3)
    {
        var integrand = new Integrand(Field.Parse(text, ["u", "ux", "uy", "uz"]), null);
        integrand.RequireDimension(dimension);
        return integrand;
    }

    /// <summary>A function, which may be called from several threads at once.</summary>
    public static Integrand From(Func<IntegrandPoint, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new Integrand(null, function);
    }

    /// <summary>The expression, or what else this is.</summary>
    public override string ToString() => expression?.Text ?? "the callback";

    internal bool Uses(int variable) => expression?.Expression.Uses(variable) ?? true;

    /// <summary>Null for a callback.</summary>
    internal FieldProgram? Compile(int dimension)
    {
        RequireDimension(dimension);
        return expression is null ? null : new FieldProgram([("integrand", expression)], dimension);
    }

    private void RequireDimension(int dimension)
    {
        if (dimension == 2 && expression is not null && (Uses(2) || Uses(6)))
            throw new InvalidInputException($"{expression.Description} uses z or uz, but the domain is two-dimensional.");
    }
}
