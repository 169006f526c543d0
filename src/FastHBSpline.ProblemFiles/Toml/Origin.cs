using FastHBSpline.Text;

namespace FastHBSpline.ProblemFiles.Toml;

/// <summary>Where a value was written: on a line of a file, or in a setting.</summary>
/// <param name="File">The file, or the setting as the command line has it.</param>
/// <param name="Line">The line, from 1.</param>
/// <param name="Text">What stands there.</param>
/// <param name="IsSetting">Whether it is a setting.</param>
internal sealed record Origin(string? File, int? Line = null, string Text = "", bool IsSetting = false)
{
    /// <summary>A sentence to append to a message that a decimal comma may have caused.</summary>
    public string CommaAdvice =>
        NumberText.HasDecimalComma(Text.Split('#')[0]) ? " Write decimals with a point, as in 0.5, not a comma." : "";

    public InvalidInputException Error(string cause, string? key = null, Exception? inner = null) =>
        new(cause, File, Line, inner) { Key = key };
}
