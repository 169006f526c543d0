using FastHBSpline.Splines;

namespace FastHBSpline.Quadrature;

/// <summary>What all workers of a sweep over a space share: the Gauss rules and the maps.</summary>
internal sealed class QuadraturePlan
{
    private static readonly GaussRule AtStart = GaussRule.At(0), AtEnd = GaussRule.At(1);

    private readonly GaussRule[] rules = new GaussRule[3];

    public QuadraturePlan(Space space)
    {
        Space = space;
        Maps = MapData.Of(space.Domain);
        for (int d = 0; d < 3; d++) rules[d] = GaussRule.Legendre(d < space.Dimension ? space.Options.PointsAlong(d) : 1);
    }

    public Space Space { get; }

    public MapData[] Maps { get; }

    /// <summary>A block's rule along a direction. Across a face it is the one point on the face.</summary>
    public GaussRule Rule(Block block, int direction) =>
        direction != block.Normal ? rules[direction] : block.IsUpper ? AtEnd : AtStart;
}
