namespace FastHBSpline.Expressions;

/// <summary>What a <see cref="Node"/> computes from its operands a, b and c.</summary>
internal enum Op
{
    Constant,
    Variable,
    Callback,

    // The operations that have a kernel.
    Divide,
    Power,
    Sqrt,
    Abs,
    Min,
    Max,
    Exp,
    Log,
    Sin,
    Cos,
    Atan2,

    /// <summary>1 if a &lt; b, else 0; NaN if either is. Every other comparison is made of this one.</summary>
    Less,

    /// <summary>b if a ≠ 0, else c; NaN if a is. The branch that is not taken may be NaN.</summary>
    If,

    // These have a kernel too, but only the lowering makes them.
    /// <summary>a · b + c.</summary>
    MultiplyAdd,

    /// <summary>(a + b)² + c, of which distances are made.</summary>
    SquareAdd,

    /// <summary>exp(a) − 1 for a ≤ 0, without cancellation.</summary>
    ExpMinusOne,

    // The lowering rewrites these in terms of the others.
    Add,
    Multiply,
    Tan,
    Asin,
    Acos,
    Sinh,
    Cosh,
    Tanh,
}
