using static System.FormattableString;

namespace FastHBSpline.Fuzz;

/// <summary>
/// A valid expression, with a scalar evaluation of its own that passes each intermediate value through a filter.
/// </summary>
internal sealed record RandomFormula(string Text, Func<double[], Func<double, double>, double> Evaluate)
{
    private static readonly double[] Constants = [0, 1, 2, 3, -1, -2, 0.5, 1.5, 2.3, -0.7, 25];

    private static readonly (string Form, Func<double, double, double> Apply)[] Operations =
    [
        ("({0} + {1})", (a, b) => a + b), ("({0} - {1})", (a, b) => a - b), ("({0} * {1})", (a, b) => a * b),
        ("({0}+{1})", (a, b) => a + b), ("({0}-{1})", (a, b) => a - b), ("({0}*{1})", (a, b) => a * b),
        ("({0}/{1})", (a, b) => a / b), ("(-{0})", (a, _) => -a),
        ("({0}^{1})", Math.Pow), ("({0}**2)", (a, _) => a * a), ("min({0}, {1})", Math.Min), ("max({0}, {1})", Math.Max),
        ("sin({0})", (a, _) => Math.Sin(a)), ("cos({0})", (a, _) => Math.Cos(a)), ("tan({0})", (a, _) => Math.Tan(a)),
        ("asin({0})", (a, _) => Math.Asin(a)), ("acos({0})", (a, _) => Math.Acos(a)), ("atan({0})", (a, _) => Math.Atan(a)),
        ("sinh({0})", (a, _) => Math.Sinh(a)), ("cosh({0})", (a, _) => Math.Cosh(a)), ("tanh({0})", (a, _) => Math.Tanh(a)),
        ("exp({0})", (a, _) => Math.Exp(a)), ("log({0})", (a, _) => Math.Log(a)), ("sqrt({0})", (a, _) => Math.Sqrt(a)),
        ("abs({0})", (a, _) => Math.Abs(a)), ("sign({0})", (a, _) => a > 0 ? 1 : a < 0 ? -1 : 0), ("atan2({0}, {1})", Math.Atan2),
        ("({0} < {1})", (a, b) => a < b ? 1 : 0), ("({0} >= {1})", (a, b) => a >= b ? 1 : 0),
        ("if({0} > {1}, {1}, 1 + {0})", (a, b) => a > b ? b : 1 + a),
    ];

    public static RandomFormula Create(Random random, int depth)
    {
        if (depth == 0 || random.Next(6) == 0)
        {
            int axis = random.Next(5);
            double constant = TextMutator.Pick(random, Constants);
            return axis < 3
                ? new($"{"xyz"[axis]}", (point, filter) => filter(point[axis]))
                : new(Invariant($"({constant})"), (_, filter) => filter(constant));
        }

        var (form, apply) = TextMutator.Pick(random, Operations);
        RandomFormula a = Create(random, depth - 1);
        RandomFormula b = !form.Contains("{1}", StringComparison.Ordinal) ? new("", (_, _) => 0)
            : random.Next(10) == 0 ? a
            : Create(random, depth - 1);
        return new(
            string.Format(null, form, a.Text, b.Text),
            (point, filter) => filter(apply(a.Evaluate(point, filter), b.Evaluate(point, filter))));
    }
}
