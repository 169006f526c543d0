using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using FastHBSpline.Quadrature;

namespace FastHBSpline.Assembly;

/// <summary>
/// A bilinear form on a plane of points: the coefficient of ∂_test v ∂_trial u in the parameters, where each of test and
/// trial is a direction or <see cref="Derivative.None"/>. The part with two derivatives is symmetric, and is stored once.
/// </summary>
[InlineArray(Count)]
internal struct FormTerms
{
    public const int Count = 16;

    private Channel first;

    [UnscopedRef]
    public ref Channel At(int test, int trial) => ref this[Stored((4 * (test + 1)) + trial + 1)];

    /// <summary>The term that holds the coefficient of this one.</summary>
    public static int Stored(int term) => term / 4 > term % 4 && term % 4 > 0 ? (4 * (term % 4)) + (term / 4) : term;

    /// <summary>
    /// Bit 0 is set if a term differentiates the test function along a direction, and bit 1 if the trial function.
    /// </summary>
    public static int Pattern(int term, int direction) =>
        (term / 4 == direction + 1 ? 1 : 0) | (term % 4 == direction + 1 ? 2 : 0);
}
