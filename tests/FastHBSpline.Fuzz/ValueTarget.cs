namespace FastHBSpline.Fuzz;

/// <summary>
/// Valid expressions must give the values of a scalar evaluation, and derivatives that match its differences.
/// The input is the seed of the formula.
/// </summary>
internal sealed class ValueTarget : ITarget
{
    private const double Step = 1e-6;

    public byte[] Generate(Random random) => BitConverter.GetBytes(random.Next());

    public void Exercise(byte[] input)
    {
        var random = new Random(BitConverter.ToInt32(input));
        var formula = RandomFormula.Create(random, depth: 1 + random.Next(5));
        double[] point = [2 * random.NextDouble() - 0.5, 2 * random.NextDouble() - 0.5, 2 * random.NextDouble() - 0.5];
        double At(double shift) => formula.Evaluate([point[0] + shift, point[1], point[2]], value => value);

        // Shaking every intermediate value shows how far rounding may move the result, and whether a kink or pole is near.
        double Spread(double size)
        {
            bool tame = true;
            double Shake(double value)
            {
                tame &= Math.Abs(value) < 1e100;
                return value + (random.NextDouble() - 0.5) * size * (Math.Abs(value) + 1);
            }

            double spread = Enumerable.Range(0, 32).Max(_ => Math.Abs(formula.Evaluate(point, Shake) - At(0)));
            return tame && double.IsFinite(At(0)) ? spread : double.PositiveInfinity;
        }

        double noise = Math.Max(Spread(0), Spread(1e-13));
        if (!(noise <= 1e-9)) throw new InvalidInputException("the formula is ill-conditioned here.");
        Compare(() => Field.Parse(formula.Text), At(0), 10 * noise, formula.Text, point);

        double left = (At(0) - At(-Step)) / Step, right = (At(Step) - At(0)) / Step;
        double error = 10 * noise / Step + Math.Abs(left - right);
        if (error < 1e-3)
            Compare(() => Field.Parse(formula.Text).Derivative(0)!, (left + right) / 2, error, "d/dx " + formula.Text, point);
    }

    private static void Compare(Func<Field> field, double expected, double tolerance, string text, double[] point)
    {
        double value;
        try
        {
            value = field().Evaluate(point[0], point[1], point[2]);
        }
        catch (InvalidInputException refusal)
        {
            throw new InvalidOperationException($"{text} is refused, but should be {expected}.", refusal);
        }

        if (Math.Abs(value - expected) > tolerance)
            throw new ArithmeticException($"{text} at ({string.Join(", ", point)}) is {value}, not {expected}.");
    }
}
