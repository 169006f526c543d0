namespace FastHBSpline.Cli;

/// <summary>An error as the user sees it.</summary>
internal sealed record Failure(ExitStatus Status, string Message)
{
    /// <summary>Null for an error that can only be a bug, and so deserves its stack trace.</summary>
    public static Failure? From(Exception error) => error switch
    {
        InvalidInputException => new(ExitStatus.BadInput, error.Message),
        FastHBSplineException or IOException => new(ExitStatus.Failed, error.Message),
        OutOfMemoryException => new(ExitStatus.Failed, "the memory ran out. Use fewer cells or a lower degree."),
        OperationCanceledException => new(ExitStatus.Interrupted, "interrupted."),
        AggregateException { InnerException: { } inner } => From(inner),
        _ => null,
    };
}
