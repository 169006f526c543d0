namespace FastHBSpline.Expressions;

/// <summary>
/// An immutable formula, as a list of distinct nodes in which operands come before their users and the result comes last.
/// Every pass over it is a plain loop, so no formula is too deep for the stack.
/// </summary>
internal sealed class Expression(Node[] nodes)
{
    public Node[] Nodes { get; } = nodes;

    public double? ConstantValue => Nodes is [{ Op: Op.Constant } only] ? only.Value : null;

    public bool HasCallback => Array.Exists(Nodes, node => node.Op == Op.Callback);

    public static Expression Constant(double value) => new([new Node(Op.Constant) { Value = value }]);

    public static Expression Callback(BatchFunction function) => new([new Node(Op.Callback) { Callback = function }]);

    public static Expression Combine(Op op, Expression left, Expression right)
    {
        var graph = new Graph();
        return graph.Extract(graph.Apply(op, graph.Import(left), graph.Import(right)));
    }

    /// <summary>
    /// Hands each node to a rule, its operands replaced by the rule's earlier answers; returns the last answer.
    /// </summary>
    public int Rewrite(Func<Node, int> rule)
    {
        int[] map = new int[Nodes.Length];
        for (int i = 0; i < map.Length; i++) map[i] = rule(Nodes[i].Renumber(map));
        return map[^1];
    }

    public bool Uses(int variable) => Array.Exists(Nodes, node => node.Op == Op.Variable && node.Value == variable);
}
