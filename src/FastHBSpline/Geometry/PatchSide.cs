namespace FastHBSpline;

/// <summary>One side of one patch.</summary>
/// <param name="Patch">The patch, from 1.</param>
/// <param name="Side">The side: 1 and 2 are u = 0 and u = 1; 3 and 4 the same for v; 5 and 6 for w.</param>
public readonly record struct PatchSide(int Patch, int Side)
{
    internal int PatchIndex => Patch - 1;

    /// <summary>The parametric direction normal to the side, from 0.</summary>
    internal int Direction => (Side - 1) / 2;

    /// <summary>Whether that parameter is 1 on the side, not 0.</summary>
    internal bool IsUpper => Side % 2 == 0;

    internal static PatchSide Of(int patchIndex, int direction, bool upper) =>
        new(patchIndex + 1, 2 * direction + (upper ? 2 : 1));

    /// <summary>The side as messages name it: <c>patch 2 side 3</c>.</summary>
    public override string ToString() => Invariant($"patch {Patch} side {Side}");
}
