using System.Runtime.InteropServices;
using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;
using FastHBSpline.Problems;

namespace FastHBSpline.Tests.Oracle;

/// <summary>The Galerkin system over all DOFs, by the plain Gauss loop.</summary>
internal sealed class ScalarSystem
{
    private readonly ScalarSpace space;

    public ScalarSystem(Problem problem, ScalarSpace space)
        : this(space)
    {
        var data = new ScalarData(problem);
        foreach (Place cell in space.Cells)
            Integrate(cell, null, point => new(
                data.Diffusion(cell.Patch, point.Position), data.Advection(cell.Patch, point.Position),
                data.Reaction(cell.Patch, point.Position), data.Source(cell.Patch, point.Position)));

        Projection = new ScalarSystem(space);
        var fixedDofs = new SortedSet<int>();
        foreach (SideCondition condition in data.Sides)
        {
            bool dirichlet = condition.Kind == BoundaryKind.Dirichlet;
            foreach (Place cell in space.Cells.Where(cell => space.Grids.Borders(cell, condition.Side)))
                (dirichlet ? Projection : this).Integrate(cell, condition.Side, point => new(
                    default, default, dirichlet ? 1 : ScalarData.Alpha(condition, point.Position),
                    ScalarData.Value(condition, point)));
            if (dirichlet)
                fixedDofs.UnionWith(Enumerable.Range(0, space.Dofs).Where(
                    dof => space.Grids.Copies(space.Functions[dof]).Exists(copy => space.Grids.Touches(copy, condition.Side))));
        }

        DirichletValues = Projection.SolveFor([.. fixedDofs]);
        FreeDofs = [.. Enumerable.Range(0, space.Dofs).Except(fixedDofs)];
    }

    private ScalarSystem(ScalarSpace space)
    {
        this.space = space;
        Matrix = [.. space.Functions.Select(_ => new Dictionary<int, double>())];
        (Load, LoadSize, DirichletValues, FreeDofs) = (new double[space.Dofs], new double[space.Dofs], new double[space.Dofs],
            []);
    }

    /// <summary>Row (test function), then column. Two functions have an entry if they share a cell.</summary>
    public Dictionary<int, double>[] Matrix { get; }

    public double[] Load { get; }

    /// <summary>The load with the absolute value of each term, which is the scale of its rounding error.</summary>
    public double[] LoadSize { get; }

    /// <summary>The equations of the L² projection on the Dirichlet sides.</summary>
    public ScalarSystem? Projection { get; }

    /// <summary>The projected Dirichlet data, and 0 for the free DOFs.</summary>
    public double[] DirichletValues { get; }

    public int[] FreeDofs { get; }

    /// <summary>The matrix of the integrals of β γ.</summary>
    public static ScalarSystem Mass(ScalarSpace space)
    {
        var mass = new ScalarSystem(space);
        foreach (Place cell in space.Cells) mass.Integrate(cell, null, _ => new(default, default, 1, 0));
        return mass;
    }

    /// <summary>The load of a row once the Dirichlet values have moved to the right-hand side.</summary>
    public double LiftedLoad(int dof, double[] values) => Load[dof] - Matrix[dof].Sum(entry => entry.Value * values[entry.Key]);

    public double[] Solve() => SolveFor(FreeDofs);

    /// <summary>Adds the integrals of A∇u·∇v + (b·∇u + c u) v and of f v, over a cell or one of its faces.</summary>
    private void Integrate(Place cell, PatchSide? side, Func<Sample, Coefficients> coefficientsAt)
    {
        var basis = new CellBasis(space, cell);
        double[][] local = [.. basis.Dofs.Select(_ => new double[basis.Dofs.Length])];
        foreach (Sample point in Sample.Gauss(space.Grids, cell, side))
        {
            var (a, b, c, f) = coefficientsAt(point);
            var functions = basis.Evaluate(point);
            double weight = point.Weight;
            for (int j = 0; j < functions.Length; j++)
            {
                Vec flux = weight * (a * functions[j].Gradient);
                double lower = weight * (b.Dot(functions[j].Gradient) + c * functions[j].Value);
                double[] column = local[j];
                for (int i = 0; i < functions.Length; i++)
                    column[i] += flux.Dot(functions[i].Gradient) + lower * functions[i].Value;
                Load[basis.Dofs[j]] += weight * f * functions[j].Value;
                LoadSize[basis.Dofs[j]] += weight * Math.Abs(f) * functions[j].Value;
            }
        }

        for (int i = 0; i < local.Length; i++)
        {
            var row = Matrix[basis.Dofs[i]];
            for (int j = 0; j < local.Length; j++)
                CollectionsMarshal.GetValueRefOrAddDefault(row, basis.Dofs[j], out _) += local[j][i];
        }
    }

    private double[] SolveFor(int[] dofs)
    {
        double[] all = [.. DirichletValues], solution = new double[dofs.Length];
        if (dofs.Length == 0) return all;

        // A unit diagonal keeps functions of very different sizes from misleading the pivot search.
        double[] scale = [.. dofs.Select(dof => 1 / Math.Sqrt(Math.Abs(Matrix[dof][dof])))];
        var entries = new CoordinateStorage<double>(dofs.Length, dofs.Length, dofs.Length);
        for (int i = 0; i < dofs.Length; i++)
            foreach (var (dof, value) in Matrix[dofs[i]])
                if (Array.BinarySearch(dofs, dof) is var j and >= 0) entries.At(i, j, scale[i] * value * scale[j]);
        double[] load = [.. dofs.Select((dof, i) => scale[i] * LiftedLoad(dof, DirichletValues))];
        SparseLU.Create(SparseMatrix.OfIndexed(entries), ColumnOrdering.MinimumDegreeAtPlusA, 0.01).Solve(load, solution);
        for (int i = 0; i < dofs.Length; i++) all[dofs[i]] = scale[i] * solution[i];
        return all;
    }

    private readonly record struct Coefficients(Mat Diffusion, Vec Advection, double Reaction, double Source);
}
