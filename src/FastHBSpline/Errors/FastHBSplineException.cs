namespace FastHBSpline;

/// <summary>The base of every error that the library raises about a problem, a file, a limit or a solver.</summary>
public abstract class FastHBSplineException : Exception
{
    private protected FastHBSplineException(string message, Exception? inner) : base(message, inner) { }
}
