using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Assembly;

/// <summary>
/// Along one direction, the pairs (test a, trial b) of a block's functions that share one of its cells, numbered by a and
/// then by b. Functions count from the block's first.
/// </summary>
internal sealed class PairLayout
{
    private readonly int[] lows, reaches, starts;

    private PairLayout(Interval functions, Func<long, Interval> partners, bool isHalf)
    {
        (Functions, IsHalf) = (functions, isHalf);
        (lows, reaches, starts) = (new int[functions.Count], new int[functions.Count], new int[functions.Count + 1]);
        for (int a = 0; a < lows.Length; a++)
        {
            Interval range = partners(functions.Start + a);
            (lows[a], reaches[a]) = ((int)(range.Start - functions.Start), (int)(range.End - functions.Start));
            starts[a + 1] = starts[a] + High(a) - lows[a];
        }

        Count = starts[^1];
    }

    public Interval Functions { get; }

    /// <summary>Whether only the pairs with b ≤ a are there.</summary>
    public bool IsHalf { get; }

    public int Count { get; }

    public static PairLayout Of(Axis axis, Interval cells, bool half) =>
        new(axis.FunctionsOn(cells), function => axis.FunctionsOn(axis.Support(Interval.Of(function)).Intersect(cells)), half);

    /// <summary>Across a side of a patch, where a single function does not vanish.</summary>
    public static PairLayout OfTrace(Axis axis, bool upper) =>
        new(Interval.Of(upper ? axis.Functions - 1 : 0), Interval.Of, isHalf: false);

    /// <summary>The first trial function of a.</summary>
    public int Low(int a) => lows[a];

    /// <summary>One past the last trial function of a.</summary>
    public int High(int a) => IsHalf ? a + 1 : reaches[a];

    /// <summary>One past the last function that shares a cell with a.</summary>
    public int Reach(int a) => reaches[a];

    public int Index(int a, int b) => starts[a] + b - lows[a];

    /// <summary>For each pair, its number in a layout that contains this one.</summary>
    public void PlacesIn(PairLayout outer, Span<int> places)
    {
        int shift = (int)(Functions.Start - outer.Functions.Start);
        for (int a = 0; a < lows.Length; a++)
            for (int b = Low(a); b < High(a); b++) places[Index(a, b)] = outer.Index(a + shift, b + shift);
    }
}
