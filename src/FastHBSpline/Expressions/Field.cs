using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using FastHBSpline.Expressions;
using FastHBSpline.Numerics;

namespace FastHBSpline;

/// <summary>
/// A function of position: a number, an expression in x, y and z, a callback, or one of these for each patch.
/// Numbers and strings convert to it. Immutable.
/// </summary>
public sealed class Field
{
    private readonly Expression? expression;
    private readonly string? description;
    private FieldEvaluator? idleEvaluator;

    private Field(Expression? expression, string? text = null, string? description = null) =>
        (this.expression, Text, this.description) = (expression, text, description);

    /// <summary>The expression or number as text. Null for a callback, and for a field that is given patch by patch.</summary>
    public string? Text { get; }

    /// <summary>The value, if this is a number or an expression without x, y and z.</summary>
    public double? ConstantValue => expression?.ConstantValue is { } value && double.IsFinite(value) ? value : null;

    /// <summary>The field of each patch, if this one is given patch by patch.</summary>
    internal Field[]? Parts { get; private init; }

    /// <summary>The key of the problem file that errors about this field carry.</summary>
    internal string? Key { get; private init; }

    internal Expression Expression =>
        expression ?? throw new InvalidOperationException("This field differs from patch to patch; evaluate one of its parts.");

    /// <summary>The field as messages name it.</summary>
    internal string Description => description ?? (Text is null ? "the callback" : $"the expression {Quote(Text)}");

    /// <summary>The same number everywhere.</summary>
    public static Field Constant(double value) => double.IsFinite(value)
        ? new Field(Expression.Constant(value), value.ToString("R", CultureInfo.InvariantCulture))
        : throw new InvalidInputException(Invariant($"a constant must be finite, not {value}."));

    /// <summary>
    /// An expression in x, y and z, such as <c>sin(pi*x) * y^2</c>. It runs on SIMD batches, and has exact derivatives.
    /// </summary>
    /// <exception cref="InvalidInputException">The text is no such expression.</exception>
    public static Field Parse(string text) => Parse(text, []);

    /// <summary>A function of x and y. It may be called from several threads at once.</summary>
    public static Field From(Func<double, double, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return FromBatch((x, y, _, values) =>
        {
            for (int i = 0; i < values.Length; i++) values[i] = function(x[i], y[i]);
        });
    }

    /// <summary>A function of x, y and z. It may be called from several threads at once.</summary>
    public static Field From(Func<double, double, double, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return FromBatch((x, y, z, values) =>
        {
            for (int i = 0; i < values.Length; i++) values[i] = function(x[i], y[i], z[i]);
        });
    }

    /// <summary>A function that takes many points a call.</summary>
    public static Field FromBatch(BatchFunction function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new Field(Expression.Callback(function));
    }

    /// <summary>One field for each patch of the domain, in their order.</summary>
    public static Field PerPatch(params Field[] fields)
    {
        ArgumentNullException.ThrowIfNull(fields);
        return fields.Length > 0 && Array.TrueForAll(fields, field => field is { Parts: null })
            ? new Field(null, description: "a field for each patch") { Parts = [.. fields] }
            : throw new ArgumentException("Give one number, expression or callback for each patch.", nameof(fields));
    }

    /// <summary>The same as <see cref="Constant"/>.</summary>
    public static implicit operator Field(double value) => Constant(value);

    /// <summary>The same as <see cref="Parse(string)"/>.</summary>
    [return: NotNullIfNotNull(nameof(text))]
    public static implicit operator Field?(string? text) => text is null ? null : Parse(text);

    /// <summary>The value at one point.</summary>
    /// <exception cref="InvalidInputException">The value is not finite.</exception>
    public double Evaluate(double x, double y, double z = 0)
    {
        double value = 0;
        Evaluate([x], [y], [z], new Span<double>(ref value));
        return value;
    }

    /// <summary>The values at many points. In 2D, <paramref name="z"/> may be empty.</summary>
    /// <exception cref="InvalidInputException">A value is not finite.</exception>
    public unsafe void Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values)
    {
        if (x.Length != values.Length || y.Length != values.Length || (z.Length != values.Length && !z.IsEmpty))
            throw new ArgumentException(
                Invariant($"{values.Length} values need as many points, not {x.Length}, {y.Length} and {z.Length} coordinates."));

        FieldEvaluator evaluator = Interlocked.Exchange(ref idleEvaluator, null)
            ?? new FieldProgram([(Key!, this)], z.IsEmpty ? 2 : 3).CreateEvaluator();
        int chunk = Simd.Pad(Math.Min(values.Length, 1024));
        double* buffer = stackalloc double[4 * chunk];
        for (int start = 0, count; start < values.Length; start += count)
        {
            count = Math.Min(chunk, values.Length - start);
            x.Slice(start, count).CopyTo(new Span<double>(buffer, count));
            y.Slice(start, count).CopyTo(new Span<double>(buffer + chunk, count));
            if (!z.IsEmpty) z.Slice(start, count).CopyTo(new Span<double>(buffer + 2 * chunk, count));
            evaluator.Evaluate(buffer, buffer + chunk, buffer + 2 * chunk, count, buffer + 3 * chunk, chunk);
            new Span<double>(buffer + 3 * chunk, count).CopyTo(values[start..]);
        }

        Volatile.Write(ref idleEvaluator, evaluator);
    }

    /// <summary>The text, or else what kind of field this is.</summary>
    public override string ToString() => Text ?? Description;

    /// <summary>An expression that may also use further variables, in lower case. They are numbered from 3.</summary>
    internal static Field Parse(string text, string[] furtherVariables)
    {
        ArgumentNullException.ThrowIfNull(text);
        Expression parsed = Parser.Parse(text, ["x", "y", "z", .. furtherVariables]);
        return parsed.ConstantValue is { } value && !double.IsFinite(value)
            ? throw new InvalidInputException(Invariant($"the expression {Quote(text)} is not finite: it is {value}."))
            : new Field(parsed, text);
    }

    /// <summary>A field that the library has worked out from others.</summary>
    internal static Field Derived(Expression expression, string description, string? key) =>
        new(expression, description: description) { Key = key };

    internal Field OnPatch(int patchIndex) => Parts?[patchIndex] ?? this;

    internal Field Named(string? key) => new(Expression, Text, description) { Key = key };

    /// <summary>The exact partial derivative in x, y or z (0, 1 or 2), or null if a callback is involved.</summary>
    internal Field? Derivative(int axis) => Expression.HasCallback
        ? null
        : Derived(Differentiation.Derivative(Expression, axis), $"the {"xyz"[axis]}-derivative of {Description}", Key);

    private static string Quote(string text)
    {
        const int Shown = 200;
        return $"'{(text.Length > Shown ? text[..Shown] + "..." : text).Replace('\n', ' ').Replace('\r', ' ')}'";
    }
}
