using FastHBSpline.Quadrature;

namespace FastHBSpline.Assembly;

/// <summary>∫ u v = ∫ v over the domain.</summary>
internal sealed class MassForm(QuadraturePlan plan) : IWeakForm
{
    public bool IsSymmetric => true;

    public List<Block> Blocks { get; } = Block.OfCells(plan.Space);

    public SeparableForm[]? Separable { get; } = Separation.Of(plan, _ => ([0], 1));

    public bool HasMatrix(Block block) => true;

    public Channel Sample(int worker, BlockSweep sweep, ref FormTerms terms) => terms.At(Derivative.None, Derivative.None) = 1;
}
