namespace FastHBSpline.Output;

/// <summary>VTK's Lagrange quadrilateral or hexahedron of one order, with evenly spaced nodes.</summary>
internal sealed class LagrangeCell
{
    public LagrangeCell(int dimension, int order)
    {
        Nodes = [.. Enumerable.Range(0, order + 1).Select(i => i / (double)order)];
        Type = (byte)(dimension == 2 ? 70 : 72);
        int n = order + 1;
        int[] low = [0], high = [order], inner = [.. Enumerable.Range(1, order - 1)];
        int[][] ends = dimension == 2 ? [low] : [low, high];
        (int[] I, int[] J)[] around = [(low, low), (high, low), (high, high), (low, high)];

        // Corners, edges, faces and the inside, as files of version 2.2 list them. Within each, indices ascend, i fastest.
        List<(int[] I, int[] J, int[] K)> parts = [];
        foreach (int[] k in ends) parts.AddRange(around.Select(corner => (corner.I, corner.J, k)));
        foreach (int[] k in ends) parts.AddRange((inner, low, k), (high, inner, k), (inner, high, k), (low, inner, k));
        if (dimension == 3)
        {
            parts.AddRange(around.Select(corner => (corner.I, corner.J, inner)));
            parts.AddRange((low, inner, inner), (high, inner, inner), (inner, low, inner), (inner, high, inner));
        }
        foreach (int[] k in ends) parts.Add((inner, inner, k));
        if (dimension == 3) parts.Add((inner, inner, inner));

        Connectivity = [.. from part in parts from k in part.K from j in part.J from i in part.I select i + n * (j + n * k)];
        Mirrored = [.. Connectivity.Select(node => node + order - 2 * (node % n))];
    }

    /// <summary>VTK's number for the kind of cell.</summary>
    public byte Type { get; }

    /// <summary>The nodes along one edge, as fractions of it.</summary>
    public double[] Nodes { get; }

    /// <summary>The nodes in VTK's order, by their places in the tensor grid.</summary>
    public int[] Connectivity { get; }

    /// <summary>The same with u reversed, which gives the cells of a left-handed patch a positive volume.</summary>
    public int[] Mirrored { get; }

    /// <summary>
    /// The order for a level of a patch. It reproduces the solution and a polynomial map exactly. A rational map is only
    /// interpolated, with an error near (h/5)^(n+1) on the share h of a quarter circle; so its coarse cells get more nodes.
    /// </summary>
    public static int OrderFor(Space space, int level, Patch patch)
    {
        int order = patch.Degrees.Max();
        double share = 0;
        for (int d = 0; d < space.Dimension; d++)
        {
            order = Math.Max(order, space.Options.Degree[d]);
            share = Math.Max(share, Math.Pow(space.Options.Split[d], -level) / space.Options.Cells[d]);
        }
        while (patch.Weights is not null && Math.Pow(share / 5, order + 1) > 2e-5) order++;
        return order;
    }
}
