namespace FastHBSpline.Solvers.Direct;

/// <summary>Counts the entries of a Cholesky factor without storing it.</summary>
internal static class Fill
{
    /// <summary>
    /// Row k of the factor holds the nodes on the paths up the elimination tree from the entries of row k of the matrix.
    /// The tree grows as the rows go by: a path that ends at a root joins that root to k.
    /// </summary>
    /// <param name="starts">The row starts of a symmetric pattern.</param>
    /// <param name="columns">Its columns.</param>
    /// <param name="order">The row that is eliminated at each step.</param>
    /// <param name="limit">Counting stops soon after this is passed.</param>
    public static long Count(ReadOnlySpan<int> starts, ReadOnlySpan<int> columns, ReadOnlySpan<int> order, long limit)
    {
        int rows = starts.Length - 1;
        int[] step = new int[rows], parent = new int[rows], visited = new int[rows];
        for (int k = 0; k < rows; k++) step[order[k]] = k;

        long count = rows;
        for (int k = 0; k < rows && count <= limit; k++)
        {
            (parent[k], visited[k]) = (-1, k);
            foreach (int column in columns[starts[order[k]]..starts[order[k] + 1]])
            {
                for (int node = step[column]; node < k && visited[node] != k; node = parent[node])
                {
                    if (parent[node] < 0) parent[node] = k;
                    visited[node] = k;
                    count++;
                }
            }
        }

        return count;
    }
}
