namespace FastHBSpline.Expressions;

/// <summary>One operation. Its operands are the indices of earlier nodes in the same list, or <see cref="None"/>.</summary>
/// <remarks>A class, so that the runtime's precompiled collections serve it and start-up compiles none.</remarks>
internal sealed class Node(Op op, int a = Node.None, int b = Node.None, int c = Node.None) : IEquatable<Node>
{
    public const int None = -1;

    public Op Op { get; } = op;

    public int A { get; } = a;

    public int B { get; } = b;

    public int C { get; } = c;

    /// <summary>The value of a constant, or the number of a variable.</summary>
    public double Value { get; init; }

    public BatchFunction? Callback { get; init; }

    public bool IsLeaf => A == None;

    /// <summary>The same operation, with operand i replaced by <c>map[i]</c>.</summary>
    public Node Renumber(int[] map) => IsLeaf ? this : new Node(Op, map[A], B == None ? None : map[B], C == None ? None : map[C]);

    public bool Equals(Node? other) =>
        other is not null && Op == other.Op && A == other.A && B == other.B && C == other.C
        && Bits == other.Bits && Callback == other.Callback;

    public override bool Equals(object? obj) => Equals(obj as Node);

    public override int GetHashCode() => HashCode.Combine((int)Op, A, B, C, Value.GetHashCode());

    // Tells 0 from −0, and lets NaN equal itself.
    private long Bits => BitConverter.DoubleToInt64Bits(Value);
}
