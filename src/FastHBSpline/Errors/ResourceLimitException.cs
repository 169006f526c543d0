namespace FastHBSpline;

/// <summary>The work would exceed the memory, or a documented limit on levels, unknowns or nonzeros.</summary>
public sealed class ResourceLimitException : FastHBSplineException
{
    /// <summary>Creates the error.</summary>
    public ResourceLimitException(string message, Exception? inner = null) : base(message, inner) { }
}
