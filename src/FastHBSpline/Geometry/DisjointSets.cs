namespace FastHBSpline.Geometry;

/// <summary>Groups of numbers, each known by its least member. A number that was never joined is a group of its own.</summary>
internal sealed class DisjointSets
{
    private readonly Dictionary<long, long> parents = [];

    /// <summary>The numbers that are not the least of their group.</summary>
    public long[] Followers => [.. parents.Keys];

    public long Root(long member)
    {
        long root = member;
        while (parents.TryGetValue(root, out long parent)) root = parent;
        while (member != root) (parents[member], member) = (root, parents[member]);
        return root;
    }

    public void Join(long a, long b)
    {
        (a, b) = (Root(a), Root(b));
        if (a != b) parents[Math.Max(a, b)] = Math.Min(a, b);
    }
}
