namespace FastHBSpline.Text;

/// <summary>Reads blank-separated words and numbers, and knows their lines. A <c>#</c> starts a comment.</summary>
/// <param name="text">The text, with line feeds only.</param>
/// <param name="firstLine">The line on which it starts.</param>
/// <param name="whole">What to call the text when it ends too soon.</param>
internal sealed class Tokens(ReadOnlyMemory<char> text, int firstLine = 1, string whole = "the file")
{
    private int position, nextLine = firstLine;

    /// <summary>The line of the last thing read.</summary>
    public int Line { get; private set; } = firstLine;

    public bool AtEnd => Peek().IsEmpty;

    /// <summary>The next word, which stays unread; empty at the end.</summary>
    public ReadOnlySpan<char> Peek()
    {
        ReadOnlySpan<char> all = text.Span;
        for (bool comment = false; position < all.Length; position++)
        {
            char c = all[position];
            if (c == '\n') (comment, nextLine) = (false, nextLine + 1);
            else if (c == '#') comment = true;
            else if (!comment && !IsBlank(c)) break;
        }
        int end = position;
        while (end < all.Length && !IsBlank(all[end]) && all[end] != '#') end++;
        return all[position..end];
    }

    public ReadOnlySpan<char> Word(string what)
    {
        ReadOnlySpan<char> word = Peek();
        if (word.IsEmpty) throw Error($"{whole} ends before {what}.");
        position += word.Length;
        Line = nextLine;
        return word;
    }

    /// <summary>Reads the next word if it is this keyword, in any letter case.</summary>
    public bool Accept(string keyword)
    {
        if (!Peek().Equals(keyword, StringComparison.OrdinalIgnoreCase)) return false;
        Word(keyword);
        return true;
    }

    public void Expect(string keyword)
    {
        if (!Accept(keyword)) throw Unexpected($"'{keyword}'");
    }

    /// <summary>The error for a next word that is not what was expected.</summary>
    public InvalidInputException Unexpected(string expected)
    {
        string found = NumberText.Quote(Word(expected));
        return Error($"expected {expected}, but found {found}.");
    }

    /// <summary>Reads a number, or a fraction such as <c>1/3</c>.</summary>
    public double Number(string what)
    {
        ReadOnlySpan<char> word = Word(what);
        if (NumberText.TryParse(word, out double value)) return value;
        int slash = word.IndexOf('/');
        if (slash > 0 && NumberText.TryParse(word[..slash], out double top)
            && NumberText.TryParse(word[(slash + 1)..], out double bottom) && double.IsFinite(top / bottom))
            return top / bottom;
        throw Error($"{what}: {NumberText.Explain(word)}");
    }

    public int Integer(string what, int min = 0, int max = int.MaxValue)
    {
        double value = Number(what);
        if (double.IsInteger(value) && value >= min && value <= max) return (int)value;
        throw Error(Invariant($"{what} must be a whole number from {min} to {max}, not {value}."));
    }

    /// <summary>Reads so many numbers. Memory follows the text, never a count that it merely claims.</summary>
    public double[] Numbers(string what, long count)
    {
        var values = new List<double>();
        while (values.Count < count)
        {
            if (AtEnd) throw Error(Invariant($"{what}: expected {count} numbers, but {whole} ends after {values.Count}."));
            values.Add(Number(what));
        }
        return [.. values];
    }

    /// <summary>Reads all the numbers that are left.</summary>
    public double[] Rest(string what)
    {
        var values = new List<double>();
        while (!AtEnd) values.Add(Number(what));
        return [.. values];
    }

    /// <summary>Takes the next line that holds a word, or what is left of the present one.</summary>
    public Tokens NextLine(string what)
    {
        if (AtEnd) throw Error($"{whole} ends before {what}.");
        int length = text.Span[position..].IndexOf('\n');
        ReadOnlyMemory<char> line = length < 0 ? text[position..] : text.Slice(position, length);
        position += line.Length;
        Line = nextLine;
        return new Tokens(line, Line, "the line");
    }

    /// <summary>A second reader of what is left, for looking ahead.</summary>
    public Tokens Copy() => new(text[position..], nextLine, whole);

    public InvalidInputException Error(string cause) => new(cause, line: Line);

    // Beside white space: the zero-width marks that editors leave behind, and the end-of-file mark of DOS.
    private static bool IsBlank(char c) => char.IsWhiteSpace(c) || c is '\uFEFF' or '\u200B' or '\u001A';
}
