namespace FastHBSpline.Cli;

internal static class Located
{
    /// <summary>Runs work on a problem, and gives any fault that it finds there the file's name and line.</summary>
    public static T Locating<T>(this ProblemFile file, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InvalidInputException error)
        {
            throw file.Locate(error);
        }
    }
}
