namespace FastHBSpline.Expressions;

/// <summary>
/// Rewrites formulas in the operations that have a kernel. No rule looks at who else uses a node,
/// so a formula rounds in the same way whatever it is compiled with.
/// </summary>
internal static class Lowering
{
    private const int MaxMultipliedExponent = 1024;

    /// <summary>Adds the lowered formula to <paramref name="target"/>, and returns its node.</summary>
    public static int Lower(Expression expression, Graph target)
    {
        var expanded = new Graph();
        int root = expression.Rewrite(node => Expand(expanded, node));
        return expanded.Extract(root).Rewrite(node => target.Intern(Fuse(target, node)));
    }

    private static int Expand(Graph g, Node node)
    {
        int a = node.A, b = node.B;
        return node.Op switch
        {
            Op.Power when g.IsConstant(b) && double.IsFinite(g[b].Value) => Power(g, a, g[b].Value),
            Op.Power when g.IsConstant(a) && g[a].Value > 0 => g.Apply(Op.Exp, g.Scale(Math.Log(g[a].Value), b)),
            Op.Tan => g.Divide(g.Apply(Op.Sin, a), g.Apply(Op.Cos, a)),
            Op.Asin => g.Apply(Op.Atan2, a, g.Cathetus(a)),
            Op.Acos => g.Apply(Op.Atan2, g.Cathetus(a), a),
            Op.Sinh or Op.Cosh or Op.Tanh => Hyperbolic(g, node.Op, a),
            _ => g.Intern(node),
        };
    }

    // Whole and half powers are products. The others share one logarithm with their derivatives.
    private static int Power(Graph g, int a, double exponent)
    {
        double size = Math.Abs(exponent);
        if (size > MaxMultipliedExponent && double.IsInteger(size)) return g.Apply(Op.Power, a, g.Constant(exponent));
        if (size > MaxMultipliedExponent || !double.IsInteger(2 * size))
            return g.Apply(Op.Exp, g.Scale(exponent, g.Apply(Op.Log, a)));

        int product = double.IsInteger(size) ? g.Constant(1) : g.Apply(Op.Sqrt, a);
        for (int bits = (int)size, square = a; bits > 0; bits >>= 1, square = g.Multiply(square, square))
            if ((bits & 1) != 0) product = g.Multiply(product, square);
        return exponent < 0 ? g.Divide(g.Constant(1), product) : product;
    }

    // With t = exp(−2|a|) − 1: sinh |a| = −t exp|a| / 2 and cosh a = (2 + t) exp|a| / 2. Nothing cancels near 0.
    private static int Hyperbolic(Graph g, Op op, int a)
    {
        int size = g.Apply(Op.Abs, a), t = g.Apply(Op.ExpMinusOne, g.Scale(-2, size));
        int odd = g.Multiply(g.Sign(a), g.Scale(-1, t)), even = g.Add(g.Constant(2), t);
        return op == Op.Tanh ? g.Divide(odd, even) : g.Multiply(op == Op.Sinh ? odd : even, g.Scale(0.5, g.Apply(Op.Exp, size)));
    }

    // Sums and products all become a · b + c, so that one small kernel serves them. Adding −0 changes no bit of a product.
    private static Node Fuse(Graph g, Node node)
    {
        int a = node.A, b = node.B;
        return node.Op switch
        {
            Op.Multiply when a == b && g[a] is { Op: Op.MultiplyAdd } sum && g.Is(sum.A, 1) =>
                new Node(Op.SquareAdd, sum.B, sum.C, g.Constant(-0.0)),
            Op.Multiply => new Node(Op.MultiplyAdd, a, b, g.Constant(-0.0)),
            Op.Add when IsProduct(g, g[b]) => new Node(g[b].Op, g[b].A, g[b].B, a),
            Op.Add when IsProduct(g, g[a]) => new Node(g[a].Op, g[a].A, g[a].B, b),
            Op.Add => new Node(Op.MultiplyAdd, g.Constant(1), a, b),
            _ => node,
        };
    }

    private static bool IsProduct(Graph g, Node node) => node.Op is Op.MultiplyAdd or Op.SquareAdd && g.Is(node.C, 0);
}
