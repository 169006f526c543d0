namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// How large the smoother's blocks are. Halos grow with the stencil, which keeps iterations level in the degree.
/// </summary>
/// <param name="Edge">The functions along the edge of a tile.</param>
/// <param name="Tile">The functions in a whole tile.</param>
/// <param name="Halo">The size of a whole tile's halo.</param>
internal readonly record struct BlockSizes(int Edge, int Tile, int Halo)
{
    public static BlockSizes For(Space space)
    {
        int stencil = 1, highest = 1;
        for (int d = 0; d < space.Dimension; d++)
        {
            stencil *= (2 * space.Options.Degree[d]) + 1;
            highest = Math.Max(highest, space.Options.Degree[d]);
        }

        int edge = highest <= 5 ? 4 : 6;
        return space.Dimension == 2
            ? new BlockSizes(edge, edge * edge, (int)(stencil * 0.7) + 4)
            : new BlockSizes(edge, edge * edge * edge, (int)(stencil * 0.45) + 10);
    }

    /// <summary>A tile that a level's boundary has cut has fewer neighbours that matter.</summary>
    public int HaloOf(int functions) => (int)(Halo * Math.Pow((double)functions / Tile, 0.15));

    /// <summary>The smoother in single precision, and room for the transfers, the set-up and the Krylov vectors.</summary>
    public double BytesPerRow(bool isSymmetric) => (isSymmetric ? 1 : 2) * ((4.0 * (Halo + (Tile / 2))) + 400);
}
