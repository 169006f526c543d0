namespace FastHBSpline;

/// <summary>
/// A problem, an option or a file is wrong. The message names the cause, and the file and line if there are any.
/// </summary>
public sealed class InvalidInputException : FastHBSplineException
{
    /// <summary>Creates the error.</summary>
    /// <param name="cause">What is wrong, and what is allowed.</param>
    /// <param name="file">The file that holds the fault.</param>
    /// <param name="line">Its line, from 1.</param>
    /// <param name="inner">The error that revealed it.</param>
    public InvalidInputException(string cause, string? file = null, int? line = null, Exception? inner = null)
        : base(Locate(file, line) + cause, inner)
    {
        Cause = cause;
        File = file;
        Line = line;
    }

    /// <summary>The message without the file and line.</summary>
    public string Cause { get; }

    /// <summary>The file that holds the fault, if any.</summary>
    public string? File { get; }

    /// <summary>The line of the fault, from 1, if known.</summary>
    public int? Line { get; }

    /// <summary>The option or coefficient at fault, as a problem file names it (<c>space.degree</c>), if there is one.</summary>
    public string? Key { get; init; }

    private static string Locate(string? file, int? line) => (file, line) switch
    {
        (null, null) => "",
        (null, _) => Invariant($"line {line}: "),
        (_, null) => $"{file}: ",
        _ => Invariant($"{file}:{line}: "),
    };
}
