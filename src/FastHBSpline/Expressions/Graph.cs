namespace FastHBSpline.Expressions;

/// <summary>Builds formulas. Equal subexpressions become one node, constants are folded and identities are applied.</summary>
internal sealed class Graph
{
    private readonly List<Node> nodes = [];
    private readonly Dictionary<Node, int> indices = [];

    public int Count => nodes.Count;

    public Node this[int index] => nodes[index];

    public int Constant(double value) => Intern(new Node(Op.Constant) { Value = value });

    public int Variable(int number) => Intern(new Node(Op.Variable) { Value = number });

    public bool IsConstant(int index) => nodes[index].Op == Op.Constant;

    public bool Is(int index, double value) => IsConstant(index) && nodes[index].Value == value;

    public int Add(int a, int b) => Apply(Op.Add, a, b);

    public int Subtract(int a, int b) => a == b && !IsConstant(a) ? Constant(0) : Add(a, Scale(-1, b));

    public int Multiply(int a, int b) => Apply(Op.Multiply, a, b);

    public int Scale(double factor, int a) => Multiply(Constant(factor), a);

    public int Divide(int a, int b) => Apply(Op.Divide, a, b);

    public int Less(int a, int b) => Apply(Op.Less, a, b);

    public int Not(int condition) => Subtract(Constant(1), condition);

    public int Sign(int a) => Subtract(Less(Constant(0), a), Less(a, Constant(0)));

    /// <summary>√(1 − a²), factored so that it stays accurate near ±1.</summary>
    public int Cathetus(int a) => Apply(Op.Sqrt, Multiply(Subtract(Constant(1), a), Add(Constant(1), a)));

    public int Apply(Op op, int a, int b = Node.None, int c = Node.None)
    {
        if (op == Op.If && IsConstant(a)) return double.IsNaN(nodes[a].Value) ? a : Is(a, 0) ? c : b;
        if (IsConstant(a) && (b == Node.None || IsConstant(b)))
            return Constant(Fold(op, nodes[a].Value, b == Node.None ? 0 : nodes[b].Value));

        // A constant goes first. Sums are not sorted further, because their order decides which product is fused into them.
        if (op is Op.Add or Op.Multiply && (IsConstant(b) || (op == Op.Multiply && !IsConstant(a) && b < a))) (a, b) = (b, a);
        return op switch
        {
            Op.Add when Is(a, 0) => b,
            Op.Add when a == b => Scale(2, a),
            Op.Multiply or Op.Divide when Is(a, 0) && !Is(b, 0) => a,
            Op.Multiply when Is(a, 1) => b,
            Op.Multiply when MergedFactor(a, b) is var factor && double.IsNormal(factor) => Scale(factor, nodes[b].B),
            Op.Divide or Op.Power when Is(b, 1) => a,
            Op.Power when Is(b, 0) => Constant(1),
            Op.Power when Is(a, Math.E) => Apply(Op.Exp, b),
            Op.If when b == c => b,
            _ => Intern(new Node(op, a, b, c)),
        };
    }

    /// <summary>Adds a node as it is, unless an equal one is there.</summary>
    public int Intern(Node node)
    {
        if (indices.TryGetValue(node, out int index)) return index;
        indices.Add(node, nodes.Count);
        nodes.Add(node);
        return nodes.Count - 1;
    }

    public int Import(Expression expression) => expression.Rewrite(Intern);

    /// <summary>The formula of one node, without the nodes that it does not need.</summary>
    public Expression Extract(int root)
    {
        int[] lastUse = LastUses([root]), map = new int[root + 1];
        var kept = new List<Node>();
        for (int i = 0; i <= root; i++)
        {
            if (lastUse[i] == Node.None) continue;
            map[i] = kept.Count;
            kept.Add(nodes[i].Renumber(map));
        }

        return new Expression(kept.ToArray());
    }

    /// <summary>
    /// For each node, the last node that needs it: itself if only a root, <see cref="Node.None"/> if no root does.
    /// </summary>
    public int[] LastUses(int[] roots)
    {
        int[] last = new int[Count];
        for (int i = 0; i < last.Length; i++) last[i] = Node.None;
        foreach (int root in roots) last[root] = root;
        for (int i = Count - 1; i >= 0; i--)
        {
            if (last[i] == Node.None) continue;
            Use(nodes[i].A, i);
            Use(nodes[i].B, i);
            Use(nodes[i].C, i);
        }

        return last;

        void Use(int operand, int user)
        {
            if (operand != Node.None) last[operand] = Math.Max(last[operand], user);
        }
    }

    // k · m for the product k · (m · t); otherwise NaN.
    private double MergedFactor(int a, int b) =>
        IsConstant(a) && nodes[b].Op == Op.Multiply && IsConstant(nodes[b].A)
            ? nodes[a].Value * nodes[nodes[b].A].Value
            : double.NaN;

    private static double Fold(Op op, double a, double b) => op switch
    {
        Op.Add => a + b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Power => Math.Pow(a, b),
        Op.Sqrt => Math.Sqrt(a),
        Op.Abs => Math.Abs(a),
        Op.Min => Math.Min(a, b),
        Op.Max => Math.Max(a, b),
        Op.Exp => Math.Exp(a),
        Op.ExpMinusOne => 2 * Math.Tanh(a / 2) / (1 - Math.Tanh(a / 2)),
        Op.Log => Math.Log(a),
        Op.Sin => Math.Sin(a),
        Op.Cos => Math.Cos(a),
        Op.Tan => Math.Tan(a),
        Op.Asin => Math.Asin(a),
        Op.Acos => Math.Acos(a),
        Op.Atan2 => Math.Atan2(a, b),
        Op.Sinh => Math.Sinh(a),
        Op.Cosh => Math.Cosh(a),
        Op.Tanh => Math.Tanh(a),
        Op.Less => a < b ? 1 : a >= b ? 0 : double.NaN,
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };
}
