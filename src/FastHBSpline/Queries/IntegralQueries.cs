using FastHBSpline.Expressions;
using FastHBSpline.Geometry;
using FastHBSpline.Numerics;
using FastHBSpline.Problems;
using FastHBSpline.Quadrature;
using FastHBSpline.Queries;

namespace FastHBSpline;

/// <summary>Integrals of a solution, by the Gauss rule of its space. They do not depend on the number of threads.</summary>
public static unsafe class IntegralQueries
{
    /// <summary>The integral over the domain of a function of position, value and gradient.</summary>
    /// <exception cref="InvalidInputException">The integrand is not finite at some point.</exception>
    public static double Integrate(this Solution solution, Integrand integrand, Execution? execution = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(solution);
        ArgumentNullException.ThrowIfNull(integrand);
        var workers = new Workers(execution ?? Execution.Default, cancellation);
        FieldProgram? program = integrand.Compile(solution.Space.Dimension);
        var evaluators = new FieldEvaluator?[workers.Count];
        bool needsGradient = integrand.Uses(4) || integrand.Uses(5) || integrand.Uses(6);
        return SolutionSweep.Sum(solution, Block.OfCells(solution.Space), workers, sweep =>
        {
            // The variables, then the weights, then the results; only at the points in the mask, where the solution is known.
            Span<Channel> channels = stackalloc Channel[Integrand.Variables + 1];
            for (int m = 0; m < 3; m++) channels[m] = sweep.Points.Map.Position(m);
            channels[3] = sweep.Value();
            if (needsGradient) sweep.Points.Gradient(sweep.Spline, channels[4..7]);
            channels[7] = sweep.Points.Weight;
            double** columns = stackalloc double*[channels.Length];
            int count = 0;
            for (int c = 0; c < channels.Length; c++)
                count = Pack(sweep.Points, channels[c], columns[c] = sweep.Points.Algebra.Take());

            double* results = sweep.Points.Algebra.Take();
            if (program is null) CallBack(integrand.Callback!, columns, count, results, sweep.Points.Dimension);
            else (evaluators[sweep.Worker] ??= program.CreateEvaluator()).Evaluate(columns, Integrand.Variables, count, results,
                0);
            double sum = 0;
            for (int n = 0; n < count; n++) sum += columns[7][n] * results[n];
            return sum;
        });
    }

    /// <summary>
    /// The square of the energy norm: ∫ (A∇u·∇u + c u²) over the domain, plus ∫ α u² over the Robin sides. There is no factor ½.
    /// </summary>
    public static double Energy(this Solution solution, Problem problem, Execution? execution = null,
        CancellationToken cancellation = default)
    {
        ResolvedProblem resolved = Resolve(solution, problem);
        var workers = new Workers(execution ?? Execution.Default, cancellation);
        EquationSampler[] equations = EquationSampler.Of(resolved, workers.Count);
        double inside = SolutionSweep.Sum(solution, Block.OfCells(solution.Space), workers, sweep =>
        {
            Span<Channel> slopes = stackalloc Channel[3], drift = stackalloc Channel[3];
            PlaneEquation equation =
                equations[sweep.Points.Block.Patch].Sample(sweep.Worker, sweep.Points, forResidual: false, drift);
            Channel u = sweep.Value();
            double sum = sweep.Integral(equation.Reaction * sweep.Points.Algebra.Sum(u * u));
            for (int a = 0; a < resolved.Dimension; a++)
            {
                slopes[a] = sweep.Value(Derivative.Along(a));
                for (int b = 0; b <= a; b++)
                    sum += (a == b ? 1 : 2)
                        * sweep.Integral(equation.Metric(a, b) * sweep.Points.Algebra.Sum(slopes[a] * slopes[b]));
            }
            return sum;
        });

        var robin = SideSampler.Of(resolved, workers.Count, condition => condition.Kind == BoundaryKind.Robin);
        return inside + SolutionSweep.Sum(solution, Faces(solution.Space, robin.Keys), workers, sweep =>
        {
            var side = new PatchSide(sweep.Points.Block.Patch + 1, sweep.Points.Block.Side);
            Channel u = sweep.Value();
            return sweep.Integral(robin[side].Sample(sweep.Worker, sweep.Points).Alpha * sweep.Points.Algebra.Sum(u * u));
        });
    }

    /// <summary>∫ A∇u·n over some boundaries, numbered from 1, with the outward normal n. Heat that leaves is negative.</summary>
    /// <exception cref="InvalidInputException">A boundary does not exist, or is named twice.</exception>
    public static double Flux(this Solution solution, Problem problem, IEnumerable<int> boundaries, Execution? execution = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(boundaries);
        ResolvedProblem resolved = Resolve(solution, problem);
        var workers = new Workers(execution ?? Execution.Default, cancellation);
        EquationSampler[] equations = EquationSampler.Of(resolved, workers.Count);
        return SolutionSweep.Sum(solution, Faces(solution.Space, SidesOf(problem.Domain, boundaries)), workers,
            sweep => sweep.Integral(equations[sweep.Points.Block.Patch].NormalFlux(sweep.Worker, sweep.Points, sweep.Spline)));
    }

    private static ResolvedProblem Resolve(Solution solution, Problem problem)
    {
        ArgumentNullException.ThrowIfNull(solution);
        ArgumentNullException.ThrowIfNull(problem);
        if (problem.Domain != solution.Space.Domain)
            throw new ArgumentException("The problem is posed on another domain than the solution.", nameof(problem));
        // The source has no part in these integrals, and may be dear to evaluate.
        return ResolvedProblem.From(problem with { Source = 0 });
    }

    private static List<PatchSide> SidesOf(Domain domain, IEnumerable<int> boundaries)
    {
        var (sides, named) = (new List<PatchSide>(), new HashSet<int>());
        foreach (int boundary in boundaries)
        {
            if (boundary < 1 || boundary > domain.Boundaries.Count)
                throw new InvalidInputException(
                    Invariant($"there is no boundary {boundary}; the domain has the boundaries 1 to {domain.Boundaries.Count}."));
            if (domain.Boundaries[boundary - 1].Count == 0)
                throw new InvalidInputException(Invariant($"boundary {boundary} has no outer side."));
            if (!named.Add(boundary)) throw new InvalidInputException(Invariant($"boundary {boundary} is named twice."));
            sides.AddRange(domain.Boundaries[boundary - 1].Where(side => !domain.IsCollapsed(side)));
        }
        return sides;
    }

    private static List<Block> Faces(Space space, IEnumerable<PatchSide> sides) =>
        [.. sides.SelectMany(side => Block.OfSide(space, side))];

    private static int Pack(BlockSweep sweep, Channel channel, double* packed)
    {
        int count = 0;
        foreach (var (start, length) in sweep.Segments)
            for (int n = start; n < start + length; n++)
                packed[count++] = channel[n];
        return count;
    }

    private static void CallBack(Func<IntegrandPoint, double> function, double** c, int count, double* results, int dimension)
    {
        for (int n = 0; n < count; n++)
        {
            results[n] = function(new IntegrandPoint(c[0][n], c[1][n], c[2][n], c[3][n], c[4][n], c[5][n], c[6][n]));
            if (double.IsFinite(results[n])) continue;
            string point = new Point3(c[0][n], c[1][n], c[2][n]).ToString(dimension);
            throw new InvalidInputException(Invariant($"the integrand is not finite at the point {point}: it is {results[n]}."));
        }
    }
}
