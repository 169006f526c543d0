using FastHBSpline.Problems;
using FastHBSpline.Quadrature;

namespace FastHBSpline.Assembly;

/// <summary>∫ A∇u·∇v + (b·∇u + c u) v + ∫_Robin α u v = ∫ f v + ∫_Neumann,Robin g v.</summary>
internal sealed class EquationForm : IWeakForm
{
    private readonly Dictionary<PatchSide, SideSampler> sides;

    public EquationForm(ResolvedProblem problem, QuadraturePlan plan, int workers)
    {
        IsSymmetric = problem.IsSymmetric;
        Samplers = EquationSampler.Of(problem, workers);
        sides = SideSampler.Of(problem, workers,
            side => side.Kind == BoundaryKind.Robin ||
                (side.Kind == BoundaryKind.Neumann && (side.Value.ConstantValue != 0 || side.Flux is not null)));
        Blocks = Block.OfCells(plan.Space);
        foreach (PatchSide side in sides.Keys) Blocks.AddRange(Block.OfSide(plan.Space, side));
        if (IsSymmetric && !Array.Exists(problem.Sides, side => side.Kind == BoundaryKind.Robin))
            Separable = Separation.Of(plan, patch => (problem.Patches[patch].Diffusion, problem.Patches[patch].Reaction));
    }

    public bool IsSymmetric { get; }

    public List<Block> Blocks { get; }

    public SeparableForm[]? Separable { get; }

    public EquationSampler[] Samplers { get; }

    /// <summary>Where the sweep leaves what the estimator needs.</summary>
    public KeptEquations? Kept { get; set; }

    public bool HasMatrix(Block block) => block.Side == 0 || SideOf(block).Condition.Kind == BoundaryKind.Robin;

    public Channel Sample(int worker, BlockSweep sweep, ref FormTerms terms)
    {
        const int None = Derivative.None;
        if (sweep.Block.Side != 0)
        {
            (Channel datum, terms.At(None, None)) = SideOf(sweep.Block).Sample(worker, sweep);
            return datum;
        }

        KeptBlock? kept = Kept?.Find(sweep.Block);
        Span<Channel> drift = stackalloc Channel[3];
        PlaneEquation equation = Samplers[sweep.Block.Patch].Sample(worker, sweep, forResidual: kept is not null, drift);
        kept?.Keep(sweep, equation);
        terms.At(None, None) = equation.Reaction;
        for (int a = 0; a < 3; a++)
        {
            terms.At(None, a) = drift[a];
            for (int b = 0; b <= a; b++) terms.At(a, b) = equation.Metric(a, b);
        }

        return equation.Source;
    }

    private SideSampler SideOf(Block block) => sides[block.PatchSide];
}
