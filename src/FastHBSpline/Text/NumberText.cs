using System.Globalization;

namespace FastHBSpline.Text;

/// <summary>Reads numbers as people and programs write them, under any locale.</summary>
internal static class NumberText
{
    private const int MaxLength = 400;

    /// <summary>The hyphen, or one of the signs and dashes that word processors put in its place.</summary>
    public static bool IsMinus(char c) => c is '-' or '\u2212' or (>= '\u2010' and <= '\u2014') or '\uFE63' or '\uFF0D';

    /// <summary>Parses a finite number. It may have a typographic minus, or a Fortran exponent as in <c>1.0D-3</c>.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        if (text.Length > MaxLength) return false;
        Span<char> plain = stackalloc char[text.Length];
        for (int i = 0; i < text.Length; i++)
            plain[i] = text[i] is 'd' or 'D' ? 'e' : IsMinus(text[i]) ? '-' : text[i];
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
    }

    /// <summary>As <see cref="TryParse"/>, but throws an error that names the cause.</summary>
    public static double Parse(ReadOnlySpan<char> text, string? file = null, int? line = null) =>
        TryParse(text, out double value) ? value : throw new InvalidInputException(Explain(text), file, line);

    /// <summary>Why <see cref="TryParse"/> refuses the text.</summary>
    public static string Explain(ReadOnlySpan<char> text)
    {
        if (HasDecimalComma(text))
            return $"{Quote(text)} has a comma: write decimals with a point, as in 0.5, and no thousands separator.";
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && !double.IsFinite(value)
            ? $"{Quote(text)} is not a finite number."
            : $"{Quote(text)} is not a number.";
    }

    /// <summary>Whether a comma stands between two digits.</summary>
    public static bool HasDecimalComma(ReadOnlySpan<char> text)
    {
        for (int i = 1; i < text.Length - 1; i++)
            if (text[i] == ',' && char.IsAsciiDigit(text[i - 1]) && char.IsAsciiDigit(text[i + 1])) return true;
        return false;
    }

    /// <summary>A piece of the input, short and printable enough for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text) => $"'{Shorten(text, 40)}'";

    /// <summary>At most so many characters of a text, on one line.</summary>
    public static string Shorten(ReadOnlySpan<char> text, int length)
    {
        char[] start = text[..Math.Min(text.Length, length)].ToArray();
        for (int i = 0; i < start.Length; i++)
            if (char.IsControl(start[i])) start[i] = ' ';
        return new string(start) + (text.Length > length ? "..." : "");
    }
}
