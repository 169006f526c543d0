using System.Globalization;

namespace FastHBSpline.ProblemFiles.Toml;

/// <summary>Full keys, in which <c>boundary[2].sides</c> and <c>boundary.2.sides</c> are the same.</summary>
internal static class KeyPath
{
    public static string[] Split(string key) =>
        key.ToLowerInvariant().Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    /// <summary>The position in a list, from 1, that a part stands for, if it is a number.</summary>
    public static int? Number(string part) =>
        int.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;
}
