namespace FastHBSpline.Expressions;

/// <summary>
/// Exact derivatives in forward mode. Each node adds a bounded number of nodes, which share the original's values,
/// so a derivative is at most a constant factor longer than its formula.
/// </summary>
internal static class Differentiation
{
    /// <summary>The partial derivative of a formula without callbacks. At a kink it is that of the branch taken.</summary>
    public static Expression Derivative(Expression expression, int variable)
    {
        var graph = new Graph();
        int root = graph.Import(expression);
        int[] slopes = new int[root + 1];
        for (int i = 0; i <= root; i++)
        {
            Node node = graph[i];
            slopes[i] = node.IsLeaf
                ? graph.Constant(node.Op == Op.Variable && node.Value == variable ? 1 : 0)
                : ChainRule(graph, i, slopes);
        }

        return graph.Extract(slopes[root]);
    }

    private static int ChainRule(Graph g, int self, int[] slopes)
    {
        Node node = g[self];
        int a = node.A, b = node.B, da = slopes[a], db = b == Node.None ? Node.None : slopes[b];
        return node.Op switch
        {
            Op.Add => g.Add(da, db),
            Op.Multiply => g.Add(g.Multiply(da, b), g.Multiply(a, db)),
            Op.Divide => g.Divide(g.Subtract(da, g.Multiply(self, db)), b),
            Op.Power => g.Add(
                FlatWith(g, da, g.Multiply(da, g.Multiply(b, g.Apply(Op.Power, a, g.Add(b, g.Constant(-1)))))),
                g.Is(db, 0) ? db : g.Multiply(db, g.Multiply(self, g.Apply(Op.Log, a)))),
            Op.Atan2 => g.Divide(g.Subtract(g.Multiply(da, b), g.Multiply(a, db)), g.Add(g.Multiply(a, a), g.Multiply(b, b))),
            Op.Min => g.Apply(Op.If, g.Less(a, b), da, db),
            Op.Max => g.Apply(Op.If, g.Less(b, a), da, db),
            Op.If => g.Apply(Op.If, a, db, slopes[node.C]),
            Op.Less => g.Constant(0),
            _ when g.Is(da, 0) => da,
            Op.Sqrt => FlatWith(g, da, g.Divide(g.Scale(0.5, da), self)),
            Op.Abs => g.Multiply(da, g.Sign(a)),
            Op.Exp => g.Multiply(da, self),
            Op.Log => g.Divide(da, a),
            Op.Sin => g.Multiply(da, g.Apply(Op.Cos, a)),
            Op.Cos => g.Multiply(g.Scale(-1, da), g.Apply(Op.Sin, a)),
            Op.Tan => g.Multiply(da, g.Add(g.Constant(1), g.Multiply(self, self))),
            Op.Asin => g.Divide(da, g.Cathetus(a)),
            Op.Acos => g.Divide(g.Scale(-1, da), g.Cathetus(a)),
            Op.Sinh => g.Multiply(da, g.Apply(Op.Cosh, a)),
            Op.Cosh => g.Multiply(da, g.Apply(Op.Sinh, a)),
            Op.Tanh => g.Multiply(da, g.Subtract(g.Constant(1), g.Multiply(self, self))),
            _ => throw new ArgumentOutOfRangeException(nameof(self)),
        };
    }

    // On a branch where the base is constant so is its power, as in max(0, x)^1.5, where the chain rule would give 0 · ∞.
    private static int FlatWith(Graph g, int baseSlope, int slope) => g[baseSlope] switch
    {
        { Op: Op.If } branch when g.Is(branch.B, 0) => g.Apply(Op.If, branch.A, branch.B, slope),
        { Op: Op.If } branch when g.Is(branch.C, 0) => g.Apply(Op.If, branch.A, slope, branch.C),
        _ => slope,
    };
}
