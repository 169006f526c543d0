using FastHBSpline.Geometry;

namespace FastHBSpline;

/// <summary>Two whole sides that coincide, knot for knot. The solution is continuous across them.</summary>
public sealed class PatchInterface
{
    internal PatchInterface(PatchSide first, PatchSide second, int dimension, Orientation orientation)
    {
        First = first;
        Second = second;
        DirectionMap = new int[dimension];
        Reversed = new bool[dimension];
        DirectionMap[first.Direction] = second.Direction;
        Reversed[first.Direction] = first.IsUpper == second.IsUpper;
        for (int t = 0; t < dimension - 1; t++)
        {
            int direction = Tangent(first.Direction, t);
            DirectionMap[direction] = Tangent(second.Direction, orientation.Swapped ? 1 - t : t);
            Reversed[direction] = t == 0 ? orientation.ReverseFirst : orientation.ReverseSecond;
        }
    }

    /// <summary>One of the two sides.</summary>
    public PatchSide First { get; }

    /// <summary>The other side. It may belong to the same patch, as in a closed ring.</summary>
    public PatchSide Second { get; }

    /// <summary>
    /// Direction k of <see cref="First"/> is direction DirectionMap[k] of <see cref="Second"/>, the normal too.
    /// </summary>
    internal int[] DirectionMap { get; }

    /// <summary>
    /// For each direction of <see cref="First"/>, whether its partner runs the other way.
    /// The normal is reversed when both sides are lower or both are upper.
    /// </summary>
    internal bool[] Reversed { get; }

    /// <summary>The interface as messages name it.</summary>
    public override string ToString() => $"{First} and {Second}";

    /// <summary>The first (t = 0) or second (t = 1) direction along a side with the given normal direction.</summary>
    internal static int Tangent(int normal, int t) => t < normal ? t : t + 1;
}
