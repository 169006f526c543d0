using FastHBSpline.Problems;

namespace FastHBSpline.Quadrature;

/// <summary>Evaluates one patch's coefficients on a sweep's plane, and pulls them back to the parameters.</summary>
internal sealed class EquationSampler
{
    private readonly PatchEquation equation;
    private readonly int dimension, workers;
    private readonly Lazy<FieldSet> plain, withGradients, diffusion;

    private EquationSampler(PatchEquation equation, int dimension, int workers)
    {
        (this.equation, this.dimension, this.workers) = (equation, dimension, workers);
        Field[] fields = [.. equation.Diffusion, equation.Source, equation.Reaction, .. equation.Advection ?? []];
        plain = Compile(fields, 0);
        withGradients = Compile(fields, equation.Diffusion.Length);
        diffusion = Compile(equation.Diffusion, 0);
    }

    /// <summary>One for each patch; patches with the same coefficients share theirs.</summary>
    public static EquationSampler[] Of(ResolvedProblem problem, int workers) =>
        PerPatch.Make(problem, equation => new EquationSampler(equation, problem.Dimension, workers));

    /// <summary>At most how many of a <see cref="PlaneEquation"/>'s channels are arrays.</summary>
    public int VaryingChannels(MapData map)
    {
        bool flat = map.Jacobian is not null && !Varies(equation.Diffusion);
        return (Varies(equation.Source) ? 1 : 0) + (Varies(equation.Reaction) ? 1 : 0) +
            (flat ? 0 : dimension * (dimension + 1) / 2) +
            (flat && !Varies(equation.Advection ?? []) ? 0 : dimension);

        static bool Varies(params Field[] fields) => Array.Exists(fields, field => field.ConstantValue is null);
    }

    /// <summary>Samples the equation on the present plane.</summary>
    /// <param name="worker">The worker.</param>
    /// <param name="sweep">Its sweep.</param>
    /// <param name="forResidual">Whether to compute v = J⁻¹(div A − b − Σ S_ab ∂_a∂_b x), which only the residual needs.</param>
    /// <param name="drift">Receives J⁻¹b.</param>
    public PlaneEquation Sample(int worker, BlockSweep sweep, bool forResidual, Span<Channel> drift)
    {
        FieldSet fields = (forResidual ? withGradients : plain).Value;
        Span<Channel> values = stackalloc Channel[fields.Count], advection = stackalloc Channel[3], flux = stackalloc Channel[3];
        fields.Evaluate(worker, sweep, values);
        int entries = equation.Diffusion.Length, components = equation.Advection?.Length ?? 0;
        RequirePositiveDefinite(sweep, values);
        values.Slice(entries + 2, components).CopyTo(advection);

        var result = new PlaneEquation { Source = values[entries], Reaction = values[entries + 1] };
        BlockMap map = sweep.Map;
        for (int a = 0; a < dimension; a++)
        {
            Multiply(sweep.Algebra, values, [map.Inverse(a, 0), map.Inverse(a, 1), map.Inverse(a, 2)], flux);
            for (int b = 0; b <= a; b++) result.Metric(a, b) = map.PullBack(b, flux);
            drift[a] = map.PullBack(a, advection);
        }

        if (forResidual) AddFirstOrder(sweep, values[(entries + 2 + components)..], advection, ref result);
        return result;
    }

    /// <summary>A∇U·n on a face.</summary>
    public Channel NormalFlux(int worker, BlockSweep sweep, TensorSpline solution)
    {
        Span<Channel> values = stackalloc Channel[equation.Diffusion.Length], gradient = stackalloc Channel[3],
            flux = stackalloc Channel[3];
        diffusion.Value.Evaluate(worker, sweep, values, oneSided: true);
        sweep.Gradient(solution, gradient);
        Multiply(sweep.Algebra, values, gradient, flux);
        return sweep.Algebra.Sum(flux[0] * sweep.Normal[0], flux[1] * sweep.Normal[1], flux[2] * sweep.Normal[2]);
    }

    private Lazy<FieldSet> Compile(Field[] fields, int gradients) =>
        new(() => new FieldSet(fields, gradients, dimension, workers));

    // Which of the diffusion's fields is entry (m, n) of A, or -1 where that is zero.
    private int EntryOf(int m, int n) => m >= dimension || n >= dimension ? -1
        : equation.Diffusion.Length > 1 ? PatchEquation.TriangleIndex(m, n, dimension) : m == n ? 0 : -1;

    private Channel Entry(ReadOnlySpan<Channel> values, int m, int n) => EntryOf(m, n) is >= 0 and int entry ? values[entry] : 0;

    private void Multiply(PointAlgebra algebra, ReadOnlySpan<Channel> values, ReadOnlySpan<Channel> vector, Span<Channel> result)
    {
        for (int m = 0; m < dimension; m++)
            result[m] = algebra.Sum(Entry(values, m, 0) * vector[0], Entry(values, m, 1) * vector[1],
                Entry(values, m, 2) * vector[2]);
    }

    private void AddFirstOrder(BlockSweep sweep, ReadOnlySpan<Channel> gradients, ReadOnlySpan<Channel> advection,
        ref PlaneEquation result)
    {
        Span<Channel> second = stackalloc Channel[3 * 6], vector = stackalloc Channel[3];
        for (int a = 0; a < dimension; a++)
            for (int b = 0; b <= a; b++) sweep.Map.SecondDerivative(a, b, second.Slice(3 * Derivative.Pair(a, b), 3));
        Span<Product> terms = stackalloc Product[10];
        for (int m = 0; m < dimension; m++)
        {
            int count = 0;
            terms[count++] = -advection[m];
            for (int a = 0; a < dimension; a++)
            {
                if (EntryOf(a, m) is >= 0 and int entry) terms[count++] = gradients[(3 * entry) + a];
                for (int b = 0; b <= a; b++)
                    terms[count++] = (a == b ? -1 : -2) * result.Metric(a, b) * second[(3 * Derivative.Pair(a, b)) + m];
            }

            vector[m] = sweep.Algebra.Sum(terms[..count]);
        }

        for (int a = 0; a < dimension; a++) result.FirstOrder(a) = sweep.Map.PullBack(a, vector);
    }

    // By Sylvester's criterion: all leading minors are positive.
    private void RequirePositiveDefinite(BlockSweep sweep, ReadOnlySpan<Channel> a)
    {
        PointAlgebra algebra = sweep.Algebra;
        string? point = sweep.FindNotPositive(a[0]);
        if (equation.Diffusion.Length > 1)
        {
            Channel minor = algebra.Sum(a[0] * Entry(a, 1, 1), -a[1] * a[1]);
            point ??= sweep.FindNotPositive(minor);
            if (dimension == 3)
            {
                Channel first = algebra.Sum(a[1] * a[4], -a[2] * a[3]), second = algebra.Sum(a[1] * a[2], -a[0] * a[4]);
                point ??= sweep.FindNotPositive(algebra.Sum(a[2] * first, a[4] * second, a[5] * minor));
            }
        }

        if (point is not null)
            throw new InvalidInputException($"The diffusion is not positive definite at the point {point}.")
            { Key = "equation.diffusion" };
    }
}
