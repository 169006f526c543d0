using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace FastHBSpline.Quadrature;

/// <summary>
/// The equation on a plane of points, in the patch's parameters. With S = J⁻¹ A J⁻ᵀ, the residual of U is
/// R = f + Σ S_ab ∂_a∂_b U + Σ v_a ∂_a U − c U; see <see cref="EquationSampler"/> for v.
/// </summary>
[InlineArray(Size)]
internal struct PlaneEquation
{
    public const int Size = 11;

    private const int SourceAt = 6, ReactionAt = 7, FirstOrderAt = 8;

    private Channel first;

    /// <summary>f.</summary>
    public Channel Source { readonly get => this[SourceAt]; set => this[SourceAt] = value; }

    /// <summary>c.</summary>
    public Channel Reaction { readonly get => this[ReactionAt]; set => this[ReactionAt] = value; }

    /// <summary>S_ab.</summary>
    [UnscopedRef]
    public ref Channel Metric(int a, int b) => ref this[Derivative.Pair(a, b)];

    /// <summary>v_a.</summary>
    [UnscopedRef]
    public ref Channel FirstOrder(int a) => ref this[FirstOrderAt + a];
}
