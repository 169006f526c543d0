using FastHBSpline.Problems;
using FastHBSpline.Quadrature;

namespace FastHBSpline.Assembly;

/// <summary>∫ u v = ∫ g v over the Dirichlet sides: the L² projection of their data.</summary>
internal sealed class TraceForm : IWeakForm
{
    private readonly Dictionary<PatchSide, SideSampler> sides;

    public TraceForm(ResolvedProblem problem, Space space, int workers)
    {
        sides = SideSampler.Of(problem, workers, side => side.Kind == BoundaryKind.Dirichlet);
        foreach (PatchSide side in sides.Keys) Blocks.AddRange(Block.OfSide(space, side));
    }

    public bool IsSymmetric => true;

    public List<Block> Blocks { get; } = [];

    public SeparableForm[]? Separable => null;

    public bool HasMatrix(Block block) => true;

    public Channel Sample(int worker, BlockSweep sweep, ref FormTerms terms)
    {
        terms.At(Derivative.None, Derivative.None) = 1;
        return sides[sweep.Block.PatchSide].Sample(worker, sweep).Datum;
    }
}
