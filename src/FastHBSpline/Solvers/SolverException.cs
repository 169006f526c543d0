namespace FastHBSpline;

/// <summary>Why a linear solve failed.</summary>
public enum SolverFailure
{
    /// <summary>The back end's library was not found, or does not work.</summary>
    MissingLibrary,

    /// <summary>The matrix, the load or the answer holds an infinity or a NaN.</summary>
    NotFinite,

    /// <summary>The matrix is singular to working precision.</summary>
    Singular,

    /// <summary>The matrix is symmetric but not positive definite, and the back end needs it to be.</summary>
    Indefinite,

    /// <summary>The answer's residual is above the tolerance.</summary>
    NotConverged,

    /// <summary>The back end reported some other error.</summary>
    BackendError,
}

/// <summary>
/// A linear system was not solved. The message names the cause and a way out.
/// A factor that is too large is a <see cref="ResourceLimitException"/> instead.
/// </summary>
public sealed class SolverException : FastHBSplineException
{
    /// <summary>Creates the error.</summary>
    public SolverException(SolverFailure failure, string message, Exception? inner = null) : base(message, inner) =>
        Failure = failure;

    /// <summary>The cause.</summary>
    public SolverFailure Failure { get; }
}
