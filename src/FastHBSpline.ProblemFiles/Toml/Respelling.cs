using System.Globalization;
using System.Text;
using FastHBSpline.Text;

namespace FastHBSpline.ProblemFiles.Toml;

/// <summary>
/// Rewrites as strict TOML what people and other programs write instead, where the meaning is beyond doubt:
/// <c>1.0D-3</c>, <c>.5</c>, <c>2.</c>, <c>True</c>, and typographic minus signs, quotes and spaces.
/// The contents of strings, and the numbers of lines, do not change.
/// </summary>
internal static class Respelling
{
    public static string ToStrictToml(string text)
    {
        var strict = new StringBuilder(text.Length);
        for (int start = 0, end; start < text.Length; start = end)
        {
            char first = text[start];
            end = start + 1;
            if (first == '#')
            {
                // Dropped, since TOML forbids some characters even in a comment.
                end = EndOfLine(text, start);
            }
            else if (first is '"' or '\'')
            {
                end = EndOfString(text, start);
                strict.Append(text, start, end - start);
            }
            else if (IsCurlyQuote(first))
            {
                while (end < text.Length && text[end] is not ('\n' or '"') && !IsCurlyQuote(text[end])) end++;
                strict.Append('"').Append(text, start + 1, end - start - 1);
                if (end == text.Length || text[end] == '\n') continue;
                strict.Append('"');
                end++;
            }
            else if (IsWordCharacter(first))
            {
                while (end < text.Length && IsWordCharacter(text[end])) end++;
                strict.Append(Word(text[start..end]));
            }
            else
            {
                strict.Append(IsSpace(first) ? ' ' : first);
            }
        }

        return strict.ToString();
    }

    // A leading zero is left for the parser to refuse: [0,05] has a decimal comma.
    private static string Word(string word)
    {
        if (word.Equals("true", StringComparison.OrdinalIgnoreCase)) return "true";
        if (word.Equals("false", StringComparison.OrdinalIgnoreCase)) return "false";
        if (word is ['0', >= '0' and <= '9', ..] || !NumberText.TryParse(word, out double number)) return word;
        return number.ToString("R", CultureInfo.InvariantCulture);
    }

    private static int EndOfString(string text, int start)
    {
        char quote = text[start];
        string triple = quote == '"' ? "\"\"\"" : "'''";
        bool isLong = text.AsSpan(start).StartsWith(triple);
        for (int i = start + (isLong ? 3 : 1); i < text.Length; i++)
        {
            if (quote == '"' && text[i] == '\\') i++;
            else if (isLong && text.AsSpan(i).StartsWith(triple)) return i + 3;
            else if (!isLong && (text[i] == quote || text[i] == '\n')) return i + 1;
        }

        return text.Length;
    }

    private static int EndOfLine(string text, int start) => text.IndexOf('\n', start) is >= 0 and var end ? end : text.Length;

    // Also the invisible characters that editors leave behind.
    private static bool IsSpace(char c) => c != '\n' && (char.IsWhiteSpace(c) || c is '\u200B' or '\uFEFF' or '\u001A');

    private static bool IsCurlyQuote(char c) => c is >= '\u2018' and <= '\u201F';

    private static bool IsWordCharacter(char c) =>
        char.IsAsciiLetterOrDigit(c) || c is '_' or '.' or '+' || NumberText.IsMinus(c);
}
