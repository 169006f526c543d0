namespace FastHBSpline;

/// <summary>What the error indicators belong to.</summary>
public enum EstimatorKind
{
    /// <summary>One for each basis function, as Buffa and Garau define them.</summary>
    Functions,

    /// <summary>One for each active cell.</summary>
    Cells,
}

/// <summary>The choices of the residual error estimator.</summary>
public sealed record EstimatorOptions
{
    /// <summary>What the indicators belong to.</summary>
    public EstimatorKind Kind { get; init; } = EstimatorKind.Functions;

    /// <summary>Whether flux jumps across interfaces and C⁰ lines count. Neumann and Robin defects always do.</summary>
    public bool Jumps { get; init; } = true;
}
