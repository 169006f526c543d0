using FastHBSpline.Tests.Oracle;
using static FastHBSpline.Tests.Properties.RandomDomain;

namespace FastHBSpline.Tests.Properties;

/// <summary>What Buffa and Garau prove, on random refinements of a box; and that polynomials are reproduced.</summary>
[Parallelizable(ParallelScope.All)]
public class TheoryProperties
{
    private static IEnumerable<int> Seeds => RandomCase.Seeds(12);

    private static IEnumerable<int> ManySeeds => RandomCase.Seeds(54);

    [TestCaseSource(nameof(Seeds))]
    public void TheEstimatorIsReliableAndOfTheErrorsOrder(int seed)
    {
        Twin twin = SmoothCase(seed, new Random(seed));
        string exact = "sin(pi*x) * sin(2*pi*y) * exp(x*y)" + (twin.Space.Dimension == 3 ? " * sin(pi*z)" : "");
        ErrorEstimate estimate = Solve(new Problem(twin.Space.Domain) { Exact = exact }, twin.Space).Last.Estimate;
        Assert.That(estimate.Total / estimate.H1Error, Is.InRange(1, 50));
    }

    /// <summary>E² = ∫ H² R², with H² = Σ a_β h_β² β.</summary>
    [TestCaseSource(nameof(Seeds))]
    public void TheEstimatorIsTheResidualWeightedByAMeshFunction(int seed)
    {
        var random = new Random(seed);
        Twin twin = SmoothCase(seed, random);
        Solution solution = twin.RandomFunction(random);
        var problem = new Problem(twin.Space.Domain) { Source = "500*cos(3*x + y)" };
        double[] coefficients = twin.ToOracle(solution.Coefficients);
        double integral = 0;
        foreach (Place cell in twin.Oracle.Cells)
        {
            var basis = new CellBasis(twin.Oracle, cell);
            foreach (Sample point in Sample.Gauss(twin.Oracle.Grids, cell))
            {
                double residual = 500 * Math.Cos(3 * point.Position.X + point.Position.Y) + point.Combine(
                    basis.Restrict(coefficients)).Hessian.Trace;
                double meshFunction = basis.Dofs.Zip(
                    basis.Evaluate(point), (dof, function) => twin.Oracle.Weight(dof) * SizeSquared(dof) * function.Value).Sum();
                integral += point.Weight * meshFunction * residual * residual;
            }
        }

        Assert.That(Math.Pow(Estimate(problem, solution).Total, 2), Is.EqualTo(integral).Within(1e-11 * integral));

        double SizeSquared(int dof) => twin.Space.Dimension
            / Math.Pow(twin.Space.Options.Cells[0] * Math.Pow(twin.Space.Options.Split[0], twin.Oracle.Functions[dof].Level), 2);
    }

    /// <summary>For a fixed V: E_new² ≤ E² − (1 − 1/q²) Σ E_β², summed over the removed functions.</summary>
    [TestCaseSource(nameof(Seeds))]
    public void RefinementReducesTheEstimator(int seed)
    {
        var random = new Random(seed);
        Twin coarse = SmoothCase(seed, random);
        int[] marked = Each(3, _ => random.Next(coarse.Space.Dofs));
        Twin fine = coarse.RefineFunctions(marked);
        var problem = new Problem(coarse.Space.Domain) { Source = "300*x*y - 100*y^2" };
        Solution solution = coarse.RandomFunction(random);
        ErrorEstimate before = Estimate(problem, solution), after = Estimate(problem, solution.TransferTo(fine.Space));

        HashSet<Place> kept = [.. fine.Oracle.Functions];
        int[] removed = [.. Enumerable.Range(0, coarse.Space.Dofs)
            .Where(dof => !kept.Contains(coarse.Oracle.Functions[coarse.OracleDofs[dof]]))];
        double gain = (1 - Math.Pow(coarse.Space.Options.Split[0], -2)) * removed.Sum(
            dof => Math.Pow(before.Indicators.Span[dof], 2));
        Assert.That(marked.Except(removed), Is.Empty, "A marked function stayed.");
        Assert.That(after.Total * after.Total, Is.LessThanOrEqualTo(before.Total * before.Total * (1 + 1e-12) - gain));
    }

    /// <summary>‖v − c_β‖ ≤ diam(supp β) ‖∇v‖ / π in L²(β), for a rough v and for one with a constant gradient.</summary>
    [TestCaseSource(nameof(Seeds))]
    public void EachFunctionWeightsAPoincareInequality(int seed)
    {
        var random = new Random(seed);
        Twin twin = SmoothCase(seed, random);
        int d = twin.Space.Dimension;
        Sample[] points = [.. twin.Oracle.Cells.SelectMany(cell => Sample.Gauss(twin.Oracle.Grids, cell))];
        double[] coordinates = [.. points.SelectMany(point => Each(d, k => point.Position[k]))];
        double[] values = new double[points.Length], gradients = new double[coordinates.Length];
        twin.RandomFunction(random).Evaluate(coordinates, values, gradients);
        BasisValues basis = twin.Space.EvaluateBasis(coordinates);
        var measures = Enumerable.Range(0, points.Length)
            .SelectMany(n => Enumerable.Range(basis.RowStarts.Span[n], basis.RowStarts.Span[n + 1] - basis.RowStarts.Span[n]),
                (n, entry) => (n, entry))
            .ToLookup(pair => basis.Dofs.Span[pair.entry],
                pair => (Point: pair.n, Weight: points[pair.n].Weight * basis.Values.Span[pair.entry]));

        Assert.That(measures, Has.Count.EqualTo(twin.Space.Dofs));
        foreach (var measure in measures)
        {
            Place spline = twin.Oracle.Functions[twin.OracleDofs[measure.Key]];
            double diameterSquared = Each(d, k => twin.Oracle.Grids.Axis(spline, k))
                .Select((axis, k) => Math.Pow(axis.Knots[spline[k] + axis.Degree + 1] - axis.Knots[spline[k]], 2)).Sum();
            Check(n => values[n], n => gradients.Skip(n * d).Take(d).Sum(slope => slope * slope));
            Check(n => points[n].Position.X + points[n].Position.Y, _ => 2);

            void Check(Func<int, double> v, Func<int, double> gradientSquared)
            {
                double Integral(Func<int, double> f) => measure.Sum(term => term.Weight * f(term.Point));
                double mean = Integral(v) / Integral(_ => 1);
                Assert.That(Integral(n => Math.Pow(v(n) - mean, 2)),
                    Is.LessThan(diameterSquared / (Math.PI * Math.PI) * Integral(gradientSquared)));
            }
        }
    }

    /// <summary>
    /// On a box, every polynomial of the space; on turned or sheared patches, those of the least degree in total.
    /// </summary>
    [TestCaseSource(nameof(ManySeeds))]
    public void PolynomialsAreReproduced(int seed)
    {
        var random = new Random(seed + 8000);
        MapKind map = seed / 6 % 3 == 0 ? MapKind.Box : random.Pick(MapKind.Box, MapKind.TurnedBoxes, MapKind.Affine);
        Space space = RandomCase.Create(seed, random, map).Space;
        int d = space.Dimension;
        int[] degrees = Each(d, k => space.Options.Degree[k]), sides = Each(space.Domain.Boundaries.Count, n => n + 1);
        var problem = new Problem(space.Domain)
        {
            Diffusion = Diffusion.Tensor(Each(d, i => Each<Field>(d, j => i == j ? 2 + i : 0.4))),
            Advection = random.Next(2) == 0 ? Each<Field>(d, k => 0.3 - 0.2 * k) : null,
            Reaction = 1.5,
            Exact = RandomProblem.Polynomial(random, degrees, map == MapKind.Box ? int.MaxValue : degrees.Min()),
            Boundaries = [.. sides.Where(side => space.Domain.Boundaries[side - 1].Count > 0).Select(side => random.Pick(
                BoundaryCondition.Dirichlet(null, side), BoundaryCondition.Neumann(null, side),
                BoundaryCondition.Robin(2, null, side)))],
        };

        ErrorEstimate ofZero = Estimate(problem, new Solution(space, new double[space.Dofs]));
        AdaptiveResult result = Solve(problem, space);
        Assert.That(result.History[0].L2Error, Is.LessThan(1e-11 * ofZero.L2Error!.Value));
        Assert.That(result.History[0].H1Error, Is.LessThan(1e-9 * ofZero.H1Error!.Value));
        Assert.That(result.StopReason, Is.EqualTo(StopReason.Exact), result.Message);
    }

    /// <summary>The paper's setting: the unit box, C¹ splines, the simplified basis, and a rule that is exact for R² β.</summary>
    private static Twin SmoothCase(int seed, Random random)
    {
        int d = seed % 4 == 0 ? 3 : 2, degree = d == 3 ? 2 : random.Next(2, 5);
        var options = new SpaceOptions
        {
            Degree = degree,
            Regularity = random.Next(1, degree),
            Cells = random.Next(3, d == 3 ? 4 : 6),
            Split = d == 2 && seed % 3 == 0 ? 3 : 2,
            Quadrature = 3 * degree / 2 + 1,
        };
        return Twin.Create(Domain.Box(Each(d, _ => (0.0, 1.0))), options).RefineAtRandom(random, 5, 200);
    }

    private static AdaptiveResult Solve(Problem problem, Space space) =>
        Adaptive.Solve(
            problem, space, new AdaptiveOptions { MaxSteps = 1, Solver = new SolverOptions { Backend = Backend.CSparse } });

    private static ErrorEstimate Estimate(Problem problem, Solution solution)
    {
        using var assembler = new Assembler();
        using LinearSystem system = assembler.Assemble(problem, solution.Space);
        return Estimator.Estimate(system, solution);
    }
}
