using System.Numerics.Tensors;
using FastHBSpline.Problems;
using FastHBSpline.Quadrature;
using FastHBSpline.Solutions;

namespace FastHBSpline.Assembly;

/// <summary>
/// Makes a pure Neumann problem regular for every solver. Its solution is free up to a constant, so one DOF is held at zero and
/// the solution is shifted to zero mean afterwards.
/// </summary>
internal sealed class ZeroMean
{
    private const double Compatible = 1e-6;

    private readonly double[] weights, integrals;
    private readonly double volume;

    private ZeroMean(FormAssembly assembly)
    {
        weights = LevelVectors.Weights(assembly.Space, assembly.Workers);
        integrals = assembly.Run(new MassForm(assembly.Plan), null);
        for (int dof = 0; dof < weights.Length; dof++)
        {
            volume += weights[dof] * integrals[dof];
            if (weights[dof] * integrals[dof] > weights[HeldDof] * integrals[HeldDof]) HeldDof = dof;
        }
    }

    /// <summary>The function with the largest share in the constant 1.</summary>
    public int HeldDof { get; }

    /// <summary>Whether constants solve the homogeneous problem.</summary>
    public static bool IsNeeded(ResolvedProblem problem) =>
        Array.TrueForAll(problem.Patches, patch => patch.Reaction.ConstantValue == 0) &&
        Array.TrueForAll(
            problem.Sides, side => side.Kind != BoundaryKind.Dirichlet && side.Alpha is null or { ConstantValue: 0 });

    /// <summary>Null unless it <see cref="IsNeeded"/>.</summary>
    public static ZeroMean? For(ResolvedProblem problem, FormAssembly assembly)
    {
        if (!IsNeeded(problem)) return null;
        return problem.IsSymmetric ? new ZeroMean(assembly) : throw new InvalidInputException(
            "With advection, no reaction and only Neumann sides, the solution is not unique and may not exist. " +
            "Add a Dirichlet or Robin side, or a reaction.")
        { Key = "boundary" };
    }

    /// <summary>Takes the constant source out of the load that quadrature errors leave in it.</summary>
    /// <exception cref="InvalidInputException">If finer quadrature shows that the data themselves are incompatible.</exception>
    public void Balance(double[] load, ResolvedProblem problem, FormAssembly assembly)
    {
        double defect = TensorPrimitives.Dot<double>(weights, load), size = 0;
        for (int dof = 0; dof < load.Length; dof++) size += Math.Abs(weights[dof] * load[dof]);
        bool derived = problem.SourceIsDerived && Array.TrueForAll(problem.Sides, side => side.FromExact);
        if (!derived && Math.Abs(defect) > Compatible * size)
        {
            double coarse = DefectOn(problem, assembly, 4_000), fine = DefectOn(problem, assembly, 32_000);
            if (Math.Abs(fine) > Compatible * size && Math.Abs(fine) > 4 * Math.Abs(fine - coarse))
            {
                throw new InvalidInputException(
                    "The data of this pure Neumann problem are incompatible: the integrals of the source and of the fluxes " +
                    Invariant($"must add up to 0, but they add up to {fine:G6}. ") +
                    "Correct them, or add a Dirichlet or Robin side or a reaction.")
                { Key = "boundary" };
            }
        }

        TensorPrimitives.MultiplyAdd<double>(integrals, -defect / volume, load, load);
    }

    public void Shift(double[] coefficients)
    {
        double mean = TensorPrimitives.Dot<double>(coefficients, integrals) / volume;
        TensorPrimitives.MultiplyAdd<double>(weights, -mean, coefficients, coefficients);
    }

    /// <summary>The coefficient of a DOF, once a function is shifted so that the held one is zero.</summary>
    public double Unshifted(ReadOnlySpan<double> coefficients, int dof) =>
        coefficients[dof] - (coefficients[HeldDof] / weights[HeldDof] * weights[dof]);

    // ∫f + ∫g on a uniform mesh of about this many cells.
    private static double DefectOn(ResolvedProblem problem, FormAssembly assembly, int cells)
    {
        double spans = problem.Domain.Patches.Sum(
            patch => patch.Knots.Aggregate(1.0, (product, knots) => product * (knots.Distinct().Count() - 1)));
        int perSpan = (int)Math.Ceiling(Math.Pow(cells / spans, 1.0 / problem.Dimension));
        var plan = new QuadraturePlan(Space.Create(problem.Domain, assembly.Space.Options with { Cells = perSpan }));
        return (assembly with { Plan = plan }).Run(new EquationForm(problem, plan, assembly.Workers.Count), null).Sum();
    }
}
