using FastHBSpline.Text;

namespace FastHBSpline.Expressions;

/// <summary>
/// Reads a formula by recursive descent.
/// <code>
/// comparison = sum { ("&lt;" | "&lt;=" | "&gt;" | "&gt;=" | "==" | "!=") sum }
/// sum        = product { ("+" | "-") product }
/// product    = signed { ("*" | "/") signed }
/// signed     = ("+" | "-") signed | atom [ ("^" | "**") signed ]
/// atom       = number | name | name "(" comparison { "," comparison } ")" | "(" comparison ")"
/// </code>
/// </summary>
internal sealed class Parser
{
    public const int MaxLength = 100_000;
    public const int MaxNesting = 200;

    private static readonly string[] Functions =
    [
        "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh", "exp", "log", "sqrt", "abs", "sign",
        "min", "max", "if",
    ];

    private readonly Graph graph = new();
    private readonly Scanner scanner;
    private readonly string[] variables;
    private int depth;

    private Parser(string text, string[] variables) => (scanner, this.variables) = (new Scanner(text), variables);

    /// <summary>Parses a formula in the given variables, which are in lower case and are numbered by their position.</summary>
    public static Expression Parse(string text, string[] variables)
    {
        if (text.Length > MaxLength)
            throw new InvalidInputException(
                Invariant($"the expression has {text.Length:N0} characters; the limit is {MaxLength:N0}."));
        if (string.IsNullOrWhiteSpace(text)) throw new InvalidInputException("the expression is empty.");

        var parser = new Parser(text, variables);
        int root = parser.Comparison();
        parser.scanner.ExpectEnd();
        return parser.graph.Extract(root);
    }

    // A chain such as 0 < x < 1 holds if each link does.
    private int Comparison()
    {
        int left = Sum(), all = Node.None;
        while (scanner.Token is "<" or "<=" or ">" or ">=" or "==" or "!=")
        {
            string relation = scanner.Take();
            int right = Sum(), below = graph.Less(left, right), above = graph.Less(right, left);
            int link = relation switch
            {
                "<" => below,
                ">" => above,
                "<=" => graph.Not(above),
                ">=" => graph.Not(below),
                "!=" => graph.Add(below, above),
                _ => graph.Not(graph.Add(below, above)),
            };
            all = all == Node.None ? link : graph.Multiply(all, link);
            left = right;
        }

        return all == Node.None ? left : all;
    }

    private int Sum()
    {
        int sum = Product();
        while (scanner.Token is "+" or "-")
            sum = scanner.Take() == "+" ? graph.Add(sum, Product()) : graph.Subtract(sum, Product());
        return sum;
    }

    private int Product()
    {
        int product = Signed();
        while (scanner.Token is "*" or "/")
            product = graph.Apply(scanner.Take() == "*" ? Op.Multiply : Op.Divide, product, Signed());
        return product;
    }

    // Every cycle of the grammar passes through here.
    private int Signed()
    {
        if (depth++ > MaxNesting)
            throw scanner.Error(Invariant($"it is nested more than {MaxNesting} deep, which is the limit."));
        int result;
        if (scanner.Token is "+" or "-")
        {
            result = graph.Scale(scanner.Take() == "+" ? 1 : -1, Signed());
        }
        else
        {
            result = Atom();
            if (scanner.TryTake("^")) result = graph.Apply(Op.Power, result, Signed());
        }

        depth--;
        return result;
    }

    private int Atom()
    {
        if (scanner.IsNumber) return graph.Constant(scanner.TakeNumber());
        if (scanner.IsName) return Name();
        if (!scanner.TryTake("(")) throw scanner.Missing("a number, a name or '('");
        int inner = Comparison();
        scanner.ExpectClosingBracket();
        return inner;
    }

    private int Name()
    {
        int position = scanner.Position;
        string name = scanner.Take();
        if (name == "pi") return graph.Constant(Math.PI);
        if (name == "e") return graph.Constant(Math.E);
        if (Array.IndexOf(variables, name) is >= 0 and var number) return graph.Variable(number);
        if (Array.IndexOf(Functions, name) < 0)
        {
            string advice = name == "ln" ? "The natural logarithm is 'log'."
                : Spelling.Suggest(name, scanner.Token == "(" ? Functions : [.. variables, "pi", "e"]);
            throw scanner.Error($"the name {NumberText.Quote(name)} is unknown. {advice}", position);
        }

        if (!scanner.TryTake("(")) throw scanner.Missing($"'(' after the function '{name}'");
        var arguments = new List<int>();
        do arguments.Add(Comparison());
        while (scanner.TryTake(","));
        scanner.ExpectClosingBracket();

        int arity = name switch { "if" => 3, "atan2" or "min" or "max" => 2, _ => 1 };
        if (arguments.Count == arity) return Call(name, arguments);
        string takes = Invariant($"'{name}' takes {arity} argument{(arity > 1 ? "s" : "")}, not {arguments.Count}.");
        throw scanner.Error(arguments.Count > arity ? takes + scanner.CommaAdvice : takes, position);
    }

    private int Call(string name, List<int> arguments)
    {
        int a = arguments[0];
        return name switch
        {
            "sin" => graph.Apply(Op.Sin, a),
            "cos" => graph.Apply(Op.Cos, a),
            "tan" => graph.Apply(Op.Tan, a),
            "asin" => graph.Apply(Op.Asin, a),
            "acos" => graph.Apply(Op.Acos, a),
            "atan" => graph.Apply(Op.Atan2, a, graph.Constant(1)),
            "atan2" => graph.Apply(Op.Atan2, a, arguments[1]),
            "sinh" => graph.Apply(Op.Sinh, a),
            "cosh" => graph.Apply(Op.Cosh, a),
            "tanh" => graph.Apply(Op.Tanh, a),
            "exp" => graph.Apply(Op.Exp, a),
            "log" => graph.Apply(Op.Log, a),
            "sqrt" => graph.Apply(Op.Sqrt, a),
            "abs" => graph.Apply(Op.Abs, a),
            "sign" => graph.Sign(a),
            "min" => graph.Apply(Op.Min, a, arguments[1]),
            "max" => graph.Apply(Op.Max, a, arguments[1]),
            "if" => graph.Apply(Op.If, a, arguments[1], arguments[2]),
            _ => throw new ArgumentOutOfRangeException(nameof(name)),
        };
    }
}
