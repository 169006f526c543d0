using FastHBSpline.Problems;

namespace FastHBSpline.Tests.Oracle;

/// <summary>Both residual estimators and the true errors of one function of a space, by the plain Gauss loop.</summary>
internal sealed class ScalarEstimate
{
    private readonly ScalarSpace space;
    private readonly ScalarData data;
    private readonly Dictionary<Place, CellState> cells;

    /// <summary>For each function β, the integrals of R² β over the domain and of J² β over the faces.</summary>
    private readonly double[] residuals, jumps;

    public ScalarEstimate(Problem problem, ScalarSpace space, double[] coefficients, bool interiorJumps = true)
    {
        (this.space, data) = (space, new ScalarData(problem));
        (residuals, jumps) = (new double[space.Dofs], new double[space.Dofs]);
        cells = space.Cells.ToDictionary(cell => cell, cell => new CellState(new CellBasis(space, cell), coefficients));
        foreach (Place cell in space.Cells)
        {
            AddVolume(cell);
            foreach (SideCondition condition in data.Sides)
                if (condition.Kind != BoundaryKind.Dirichlet && Grids.Borders(cell, condition.Side)) AddDefect(cell, condition);
            if (!interiorJumps) continue;
            for (int side = 1; side <= 2 * Grids.Dimension; side++) AddJump(cell, new PatchSide(cell.Patch + 1, side));
        }

        var levelSize = space.Cells.GroupBy(cell => cell.Level).ToDictionary(level => level.Key, level => level.Max(Size));
        ByFunction = [.. space.Functions.Select((spline, dof) =>
            Math.Sqrt(space.Weight(dof) * Combine(levelSize[spline.Level], residuals[dof], jumps[dof])))];
        ByCell = [.. space.Cells.Select(cell => Math.Sqrt(Combine(Size(cell), cells[cell].Residual, cells[cell].Jump)))];

        static double Combine(double h, double residual, double jump) => h * h * residual + h * jump;
    }

    public double[] ByFunction { get; }

    public double[] ByCell { get; }

    public double? H1Error => data.HasExact ? Math.Sqrt(cells.Values.Sum(cell => cell.GradientError)) : null;

    public double? L2Error => data.HasExact ? Math.Sqrt(cells.Values.Sum(cell => cell.Error)) : null;

    private Grids Grids => space.Grids;

    public static double Total(double[] indicators) => Math.Sqrt(indicators.Sum(e => e * e));

    /// <summary>The positions of the marked indicators.</summary>
    public static int[] Mark(double[] indicators, Marking strategy, double theta)
    {
        double[] squares = [.. indicators.Select(e => e * e).OrderDescending()];
        double bulk = theta * squares.Sum(), sum = 0, last = squares.FirstOrDefault(square => (sum += square) > bulk),
            largest = indicators.Max();
        return [.. Enumerable.Range(0, indicators.Length).Where(n => strategy switch
        {
            Marking.Maximum => indicators[n] > theta * largest,
            Marking.Doerfler => indicators[n] * indicators[n] > 0.999 * last,
            _ => true,
        })];
    }

    public double[] Indicators(EstimatorKind kind) => kind == EstimatorKind.Cells ? ByCell : ByFunction;

    private double Size(Place cell) => Math.Sqrt(Grids.Dimension) * Math.Pow(cells[cell].Volume, 1.0 / Grids.Dimension);

    private void AddVolume(Place cell)
    {
        CellState state = cells[cell];
        int patch = cell.Patch;
        foreach (Sample point in Sample.Gauss(Grids, cell))
        {
            Jet u = point.Combine(state.Solution);
            Vec x = point.Position;
            double divergence = (data.Diffusion(patch, x) * u.Hessian).Trace + data.DiffusionDivergence(patch, x).Dot(u.Gradient);
            double r = data.Source(patch, x) + divergence - data.Advection(patch, x)
                .Dot(u.Gradient) - data.Reaction(patch, x) * u.Value;
            state.Volume += point.Weight;
            state.Residual += Spread(residuals, cell, point, r);
            if (!data.HasExact) continue;
            state.Error += point.Weight * Math.Pow(data.Exact(patch, x) - u.Value, 2);
            state.GradientError += point.Weight * Math.Pow((data.ExactGradient(patch, x) + -1 * u.Gradient).Length, 2);
        }
    }

    private void AddDefect(Place cell, SideCondition condition)
    {
        foreach (Sample point in Sample.Gauss(Grids, cell, condition.Side))
        {
            double robin = ScalarData.Alpha(condition, point.Position) * point.Combine(cells[cell].Solution).Value;
            double defect = ScalarData.Value(condition, point) - Flux(cell, point).Dot(point.Normal(condition.Side)) - robin;
            cells[cell].Jump += Spread(jumps, cell, point, defect);
        }
    }

    /// <summary>Integrates a face where U is only C⁰, if this is the finer cell beside it, or the first of two equals.</summary>
    private void AddJump(Place cell, PatchSide side)
    {
        int k = side.Direction;
        Place facing = cell.With(k, cell[k] + (side.IsUpper ? 1 : -1));
        Joint? joint = null;
        if (Grids.Borders(cell, side))
        {
            if ((joint = Array.Find(Grids.Joints, candidate => candidate.From == side)) is null) return;
            facing = Grids.Across(cell, joint, axis => axis.Cells);
        }
        else if (Grids.Axis(cell, k).Multiplicity(cell[k], facing[k]) < Grids.Axis(cell, k).Degree)
        {
            return;
        }

        if (space.ActiveAncestor(facing) is not Place other) return;
        if (other == facing && (other == cell ? joint!.To.Side < side.Side : other.CompareTo(cell) < 0)) return;
        foreach (Sample point in Sample.Gauss(Grids, cell, side))
        {
            Sample opposite = Sample.At(Grids, other, joint?.Carry(point.Parameters) ?? point.Parameters);
            double share = Spread(jumps, cell, point, (Flux(cell, point) + -1 * Flux(other, opposite)).Dot(point.Normal(side)));
            cells[cell].Jump += share;
            if (other != cell) cells[other].Jump += share;
        }
    }

    private Vec Flux(Place cell, Sample point) =>
        data.Diffusion(cell.Patch, point.Position) * point.Combine(cells[cell].Solution).Gradient;

    /// <summary>
    /// Adds one Gauss point's term of the integral of value² β to each function's sum, and returns that of value².
    /// </summary>
    private double Spread(double[] sums, Place cell, Sample point, double value)
    {
        double term = point.Weight * value * value;
        CellBasis basis = cells[cell].Basis;
        foreach (var (dof, function) in basis.Dofs.Zip(basis.Evaluate(point))) sums[dof] += term * function.Value;
        return term;
    }

    private sealed class CellState(CellBasis basis, double[] coefficients)
    {
        public CellBasis Basis => basis;

        public double[] Solution { get; } = basis.Restrict(coefficients);

        public double Volume { get; set; }

        public double Residual { get; set; }

        public double Jump { get; set; }

        public double Error { get; set; }

        public double GradientError { get; set; }
    }
}
