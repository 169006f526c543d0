using System.Text;

namespace FastHBSpline.Fuzz;

/// <summary>Damaged expressions are parsed, differentiated twice and evaluated.</summary>
internal sealed class ExpressionTarget : ITarget
{
    private readonly TextMutator mutator = new(
        Enumerable.Range(0, 200).Select(seed => RandomFormula.Create(new Random(seed), depth: 4).Text),
        "x", "y", "z", "u", "pi", "e", "sin", "atan2", "if", "min", "sqrt", "log", "abs", "ln");

    public byte[] Generate(Random random) => mutator.Generate(random);

    public void Exercise(byte[] input)
    {
        Field field = Field.Parse(Encoding.UTF8.GetString(input));
        Field curvature = field.Derivative(0)!.Derivative(1)!;
        if (!double.IsFinite(field.Evaluate(0.3, 0.7, 0.9)) || !double.IsFinite(curvature.Evaluate(0.3, 0.7, 0.9)))
            throw new InvalidOperationException("A value that is not finite got through.");
    }
}
