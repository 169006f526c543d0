using FastHBSpline.Hierarchy;
using FastHBSpline.Problems;
using FastHBSpline.Solutions;

namespace FastHBSpline.Assembly;

/// <summary>The DOFs on the Dirichlet sides, and their values.</summary>
internal static class DirichletData
{
    /// <summary>Flags the functions that do not vanish on a Dirichlet side.</summary>
    public static bool[] FindDofs(ResolvedProblem problem, Space space)
    {
        bool[] flags = new bool[space.Dofs];
        foreach (SideCondition condition in problem.Sides)
        {
            PatchSide side = condition.Side;
            for (int level = 0; level < space.Levels && condition.Kind == BoundaryKind.Dirichlet; level++)
            {
                NumberedFunctions functions = space.Numbering[level, side.PatchIndex];
                var onSide = Grid.Side(space.Layers[level][side.PatchIndex].Grid.AllFunctions, side.Direction, side.IsUpper);
                foreach ((Run run, int ordinal) in functions.Own.Within(onSide))
                    flags.AsSpan(functions.First + ordinal, run.Along.Count).Fill(true);
                foreach ((Run run, int ordinal) in functions.Shared.Within(onSide))
                    foreach (int dof in functions.SharedNumbers.AsSpan(ordinal, run.Along.Count)) flags[dof] = true;
            }
        }

        return flags;
    }

    /// <summary>
    /// One L² projection over all those sides together, as a coefficient for each DOF; null if the data are zero.
    /// </summary>
    public static double[]? Project(ResolvedProblem problem, bool[] flags, FormAssembly assembly)
    {
        if (Array.TrueForAll(problem.Sides, side => side.Kind != BoundaryKind.Dirichlet || side.Value.ConstantValue == 0))
            return null;
        int[] dofs = Numbering.Flagged(flags);
        Numbering rows = assembly.Space.Numbering.Where(flags);
        using var mass = new PooledMatrix(assembly.PatternOf(rows), symmetric: true, assembly.Memory);
        var form = new TraceForm(problem, assembly.Space, assembly.Workers.Count);
        double[] load = assembly.Run(form, mass, null, rows), coefficients = new double[flags.Length];
        var solver = new MassSolver(mass.Matrix);
        AddSolution(load);

        // Rounding grows with the mass matrix's condition, about 4^p for each direction of a side. Projecting g − U once more,
        // with the difference taken at the Gauss points, wins those digits back.
        if (assembly.Space.Options.HighestDegree * (problem.Dimension - 1) > 10)
        {
            LevelVectors first = new LevelVectors(assembly.Space, assembly.Workers).Expand(assembly.Space, coefficients);
            AddSolution(assembly.Run(form, null, first, rows));
        }

        return coefficients;

        void AddSolution(double[] right)
        {
            double[] values = solver.Solve(right, assembly.Workers);
            for (int n = 0; n < dofs.Length; n++) coefficients[dofs[n]] += values[n];
        }
    }
}
