using FastHBSpline.Assembly;
using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;
using FastHBSpline.Solutions;

namespace FastHBSpline.Estimation;

/// <summary>The integrals of a squared residual over one block.</summary>
/// <param name="Functions">The block's B-splines.</param>
/// <param name="Tested">Its integral against each of them.</param>
/// <param name="OnCells">Its integral over each cell, or face, of the block's box.</param>
internal sealed record BlockResidual(IndexBox Functions, double[] Tested, double[] OnCells)
{
    /// <summary>The volume of each cell of the box.</summary>
    public double[] Volumes { get; init; } = [];

    /// <summary>About the size of the residual's largest term, before any cancel.</summary>
    public double Magnitude { get; init; }

    /// <summary>Whether f is other than zero at some point.</summary>
    public bool HasSource { get; init; }

    /// <summary>The squared true errors.</summary>
    public (double H1, double L2) Errors { get; init; }
}

/// <summary>What the workers of one estimate share.</summary>
/// <param name="Plan">The rules and maps.</param>
/// <param name="Solution">U, on the cells and beyond the inner faces.</param>
/// <param name="Equations">The equation on each patch.</param>
/// <param name="Kept">The same at the Gauss points, as far as assembly kept it.</param>
/// <param name="Exact">The exact solution and its gradient on each patch, if known.</param>
internal sealed record ResidualInputs(
    QuadraturePlan Plan, LevelVectors Solution, EquationSampler[] Equations, KeptEquations? Kept, FieldSet[]? Exact);

/// <summary>One worker's sweeps for the estimator: R² over cells, and J² over faces.</summary>
internal sealed unsafe class ResidualSweep
{
    private readonly BlockSweep sweep;
    private readonly TensorSpline solution;
    private readonly AxisBasis[] cells = [new(0), new(1), new(2)];
    private readonly TensorIntegral tested, onCells, volumes;
    private readonly Scratch<double> farFlux = new();

    private ResidualSweep(BlockSweep sweep) =>
        (this.sweep, solution, tested, onCells, volumes) = (sweep, new(sweep.Basis), new(sweep.Basis), new(cells), new(cells));

    private PointAlgebra Algebra => sweep.Algebra;

    public static ResidualSweep Of(int worker, WorkerScratch scratch) =>
        scratch.Get(worker, () => new ResidualSweep(scratch.Get(worker, static () => new BlockSweep())));

    /// <summary>R = f + div(A∇U) − b·∇U − c U on cells; and the true errors, at the same points.</summary>
    public BlockResidual OverCells(int worker, ResidualInputs inputs, Block block)
    {
        double largest = Begin(inputs, block), magnitude = 0, h1 = 0, l2 = 0;
        KeptBlock? kept = inputs.Kept?.Find(block);
        Span<Channel> unused = stackalloc Channel[3];
        bool hasSource = false;
        volumes.Begin();
        while (sweep.NextPlane())
        {
            PlaneEquation equation = kept?.Planes[sweep.Plane]
                ?? inputs.Equations[block.Patch].Sample(worker, sweep, forResidual: true, unused);
            AddSquare(Residual(ref equation));
            volumes.Add(sweep.Plane, sweep.Weight, Algebra);
            magnitude = Math.Max(magnitude, largest * Amplification(ref equation));
            hasSource = hasSource || Algebra.Total(equation.Source, equation.Source) > 0;
            if (inputs.Exact is { } exact) AddErrors(worker, exact[block.Patch], ref h1, ref l2);
        }

        return Finish() with { Volumes = volumes.Finish(), Magnitude = magnitude, HasSource = hasSource, Errors = (h1, l2) };
    }

    /// <summary>J = g − A∇U·n − α U on a Neumann or Robin side, and g − U on a Dirichlet side.</summary>
    public BlockResidual OverSide(int worker, ResidualInputs inputs, Block block, SideSampler side)
    {
        Begin(inputs, block);
        while (sweep.NextPlane())
        {
            (Channel datum, Channel alpha) = side.Sample(worker, sweep);
            AddSquare(side.Condition.Kind == BoundaryKind.Dirichlet ? Algebra.Sum(datum, Times(-1, default))
                : Algebra.Sum(datum, -inputs.Equations[block.Patch].NormalFlux(worker, sweep, solution), Times(-alpha, default)));
        }

        return Finish();
    }

    /// <summary>J = the sum of the two outward fluxes A∇U·n on inner faces.</summary>
    public BlockResidual OverInnerFaces(int worker, ResidualInputs inputs, Block block, Beyond far)
    {
        Begin(inputs, far.Block);
        Span<int> strides = [1, sweep.Basis[0].Points, sweep.Basis[0].Points * sweep.Basis[1].Points];
        double* beyond = farFlux.Zeros(strides[2] * sweep.Basis[2].Points);
        while (sweep.NextPlane())
            Algebra.Store(
                beyond + (sweep.Plane * strides[2]), inputs.Equations[far.Block.Patch].NormalFlux(worker, sweep, solution));

        // Walk the far block's points in this block's order.
        Begin(inputs, block);
        Span<int> steps = stackalloc int[3];
        for (int d = 0; d < 3; d++)
        {
            steps[d] = strides[far.Directions[d]] * (far.Reversed[d] ? -1 : 1);
            if (far.Reversed[d]) beyond -= steps[d] * (sweep.Basis[d].Points - 1);
        }

        while (sweep.NextPlane())
        {
            double* other = Algebra.Take();
            for (int j = 0, n = 0; j < sweep.Basis[1].Points; j++)
                for (int i = 0; i < sweep.Basis[0].Points; i++)
                    other[n++] = beyond[(i * steps[0]) + (j * steps[1]) + (sweep.Plane * steps[2])];
            AddSquare(Algebra.Sum(inputs.Equations[block.Patch].NormalFlux(worker, sweep, solution), new Channel(other)));
        }

        return Finish();
    }

    // Returns the size of U's largest coefficient on the block.
    private double Begin(ResidualInputs inputs, Block block)
    {
        sweep.Begin(inputs.Plan, block);
        for (int d = 0; d < 3; d++) cells[d].FillOnes(new Interval(0, block.Cells[d].Count), sweep.Rule(d));
        tested.Begin();
        onCells.Begin();
        Span<double> coefficients = solution.Begin();
        inputs.Solution[block.Level, block.Patch].Read(solution.Functions, coefficients);
        double largest = 0;
        foreach (double coefficient in coefficients) largest = double.MaxNative(largest, Math.Abs(coefficient));
        return largest;
    }

    private BlockResidual Finish() => new(tested.Functions, tested.Finish(), onCells.Finish());

    private Channel Residual(ref PlaneEquation equation)
    {
        Span<Product> terms = stackalloc Product[PlaneEquation.Size];
        int count = 0;
        terms[count++] = equation.Source;
        terms[count++] = Times(-equation.Reaction, default);
        for (int a = 0; a < 3; a++)
        {
            terms[count++] = Times(equation.FirstOrder(a), Derivative.Along(a));
            for (int b = 0; b <= a; b++) terms[count++] = Times((a == b ? 1 : 2) * equation.Metric(a, b), Derivative.Along(a, b));
        }

        return Algebra.Sum(terms);
    }

    // A derivative of U is not evaluated where its coefficient is zero.
    private Product Times(Channel coefficient, Derivative derivative) =>
        coefficient.IsZero ? default : coefficient * solution.At(sweep.Plane, derivative, Algebra);

    // By how much the operator can magnify a coefficient of U, judged at one point.
    private double Amplification(ref PlaneEquation equation)
    {
        int point = sweep.Segments[0].Start;
        double sum = Math.Abs(equation.Reaction[point]);
        for (int a = 0; a < 3; a++)
            sum += ((equation.Metric(a, a)[point] / sweep.Widths[a]) + Math.Abs(equation.FirstOrder(a)[point])) / sweep.Widths[a];
        return sum;
    }

    private void AddSquare(Channel residual)
    {
        Channel density = Algebra.Sum(Algebra.Sum(residual * sweep.Weight) * residual);
        tested.Add(sweep.Plane, density, Algebra);
        onCells.Add(sweep.Plane, density, Algebra);
    }

    private void AddErrors(int worker, FieldSet exact, ref double h1, ref double l2)
    {
        Span<Channel> truth = stackalloc Channel[4], gradient = stackalloc Channel[3];
        exact.Evaluate(worker, sweep, truth);
        sweep.Gradient(solution, gradient);
        Channel error = Algebra.Sum(truth[0], -solution.At(sweep.Plane, default, Algebra));
        for (int m = 0; m < 3; m++) gradient[m] = Algebra.Sum(truth[m + 1], -gradient[m]);
        l2 += Algebra.Total(Algebra.Sum(error * error), sweep.Weight);
        h1 += Algebra.Total(
            Algebra.Sum(gradient[0] * gradient[0], gradient[1] * gradient[1], gradient[2] * gradient[2]), sweep.Weight);
    }
}
