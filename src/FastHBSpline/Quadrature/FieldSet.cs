using FastHBSpline.Expressions;
using FastHBSpline.Numerics;

namespace FastHBSpline.Quadrature;

/// <summary>
/// Fields that a sweep evaluates together, once at each point of its mask and nowhere else; some of them with their
/// gradients. Results are the values in order, and then three components for each gradient.
/// </summary>
internal sealed unsafe class FieldSet
{
    // A callback is differentiated by central differences with this step in the parameters, which stays inside the cell.
    private const double Step = 1e-5, StepPerWidth = 1e-3;

    // On a face, points move into their cell by this share of the coordinates, so that a field that jumps there is one-sided.
    private const double Inset = 64 * 1.1e-16;

    private readonly Field[] results;
    private readonly int[] varying;
    private readonly FieldProgram? program;
    private readonly FieldEvaluator?[] evaluators;
    private readonly List<(int Result, FieldSet Field)> differenced = [];

    /// <param name="fields">The fields.</param>
    /// <param name="gradients">How many of the first fields also give their gradient.</param>
    /// <param name="dimension">2 or 3.</param>
    /// <param name="workers">How many workers may evaluate at once.</param>
    public FieldSet(IReadOnlyList<Field> fields, int gradients, int dimension, int workers)
    {
        List<Field> all = [.. fields];
        for (int f = 0; f < gradients; f++)
        {
            if (fields[f].Expression.HasCallback) differenced.Add((all.Count, new FieldSet([fields[f]], 0, dimension, workers)));
            for (int m = 0; m < 3; m++) all.Add((m < dimension ? fields[f].Derivative(m) : null) ?? 0);
        }

        results = [.. all];
        varying = [.. Enumerable.Range(0, results.Length).Where(r => results[r].ConstantValue is null)];
        if (varying.Length > 0) program = new FieldProgram(Array.ConvertAll(varying, r => ("", results[r])), dimension);
        evaluators = new FieldEvaluator?[workers];
    }

    public int Count => results.Length;

    public void Evaluate(int worker, BlockSweep sweep, Span<Channel> values, bool oneSided = false)
    {
        Span<Channel> position = stackalloc Channel[3];
        for (int m = 0; m < 3 && program is not null; m++)
        {
            position[m] = sweep.Map.Position(m);
            if (oneSided) position[m] = sweep.Algebra.Sum(position[m], -Inset * sweep.Map.Data.Magnitude * sweep.Normal[m]);
        }

        Evaluate(worker, sweep, position, values);
        foreach ((int result, FieldSet field) in differenced) field.Difference(worker, sweep, position, values.Slice(result, 3));
    }

    private void Evaluate(int worker, BlockSweep sweep, ReadOnlySpan<Channel> position, Span<Channel> values)
    {
        for (int r = 0; r < results.Length; r++) values[r] = results[r].ConstantValue ?? 0;
        if (program is null) return;

        PointAlgebra algebra = sweep.Algebra;
        int stride = Simd.Pad(algebra.Count), count = 0;
        foreach ((_, int length) in sweep.Segments) count += length;
        bool whole = count == algebra.Count;
        double** points = stackalloc double*[3];
        for (int m = 0; m < 3; m++) points[m] = whole ? algebra.ToArray(position[m]) : Pack(sweep, algebra.ToArray(position[m]));
        double* output = algebra.Take(varying.Length);
        (evaluators[worker] ??= program.CreateEvaluator()).Evaluate(points[0], points[1], points[2], count, output, stride);
        foreach (int r in varying)
        {
            values[r] = new Channel(whole ? output : Unpack(sweep, output));
            output += stride;
        }
    }

    private void Difference(int worker, BlockSweep sweep, ReadOnlySpan<Channel> position, Span<Channel> gradient)
    {
        Span<Channel> moved = stackalloc Channel[3], ends = stackalloc Channel[2], slopes = stackalloc Channel[3];
        for (int a = 0; a < sweep.Dimension; a++)
        {
            double step = Math.Min(Step, StepPerWidth * sweep.Widths[a]);
            for (int end = 0; end < 2; end++)
            {
                for (int m = 0; m < 3; m++)
                    moved[m] = sweep.Algebra.Sum(position[m], (end == 0 ? -step : step) * sweep.Map.Jacobian(a, m));
                Evaluate(worker, sweep, moved, ends[end..]);
            }

            slopes[a] = 0.5 / step * sweep.Algebra.Sum(ends[1], -ends[0]);
        }

        for (int m = 0; m < 3; m++) gradient[m] = sweep.Map.Gradient(m, slopes);
    }

    private static double* Pack(BlockSweep sweep, double* plane)
    {
        double* packed = sweep.Algebra.Take(), next = packed;
        foreach ((int start, int length) in sweep.Segments)
        {
            new Span<double>(plane + start, length).CopyTo(new Span<double>(next, length));
            next += length;
        }

        return packed;
    }

    // Points outside the mask get a value from inside it, so that checks and quotients over the whole plane hold.
    private static double* Unpack(BlockSweep sweep, double* packed)
    {
        double* plane = sweep.Algebra.ToArray(*packed);
        foreach ((int start, int length) in sweep.Segments)
        {
            new Span<double>(packed, length).CopyTo(new Span<double>(plane + start, length));
            packed += length;
        }

        return plane;
    }
}
