namespace FastHBSpline.Geometry;

/// <summary>
/// Finds the boxes that meet a given one: a bounding-volume hierarchy, split at the median of its longest axis.
/// </summary>
internal sealed class BoundsTree
{
    private readonly int[] items;

    /// <summary>In depth-first order: the node of n items is followed by the 2⌊n/2⌋ − 1 nodes of its first half.</summary>
    private readonly Bounds[] nodes;

    public BoundsTree(Bounds[] boxes)
    {
        items = [.. Enumerable.Range(0, boxes.Length)];
        nodes = new Bounds[Math.Max(2 * boxes.Length - 1, 0)];
        if (boxes.Length > 0) Build(boxes, new double[boxes.Length], 0, 0, boxes.Length);
    }

    /// <summary>Replaces the content of <paramref name="found"/> by the indices of those boxes, in ascending order.</summary>
    public void Find(Bounds query, List<int> found)
    {
        found.Clear();
        if (items.Length > 0) Find(query, found, 0, 0, items.Length);
        found.Sort();
    }

    private void Build(Bounds[] boxes, double[] keys, int node, int start, int count)
    {
        Bounds all = Bounds.Empty, centres = Bounds.Empty;
        foreach (int item in items.AsSpan(start, count))
            (all, centres) = (all.Including(boxes[item]), centres.Including(boxes[item].Centre));
        nodes[node] = all;
        if (count == 1) return;
        int axis = centres.LongestAxis, half = count / 2;
        for (int i = start; i < start + count; i++) keys[i] = boxes[items[i]].Centre[axis];
        Array.Sort(keys, items, start, count);
        Build(boxes, keys, node + 1, start, half);
        Build(boxes, keys, node + 2 * half, start + half, count - half);
    }

    private void Find(in Bounds query, List<int> found, int node, int start, int count)
    {
        if (!nodes[node].Meets(query)) return;
        int half = count / 2;
        if (count == 1) found.Add(items[start]);
        else
        {
            Find(query, found, node + 1, start, half);
            Find(query, found, node + 2 * half, start + half, count - half);
        }
    }
}
