using FastHBSpline.Text;

namespace FastHBSpline.Expressions;

/// <summary>Cuts a formula into numbers, names and symbols, one token ahead, and words the errors about them.</summary>
internal sealed class Scanner
{
    private readonly string text;
    private int end;

    public Scanner(string text)
    {
        this.text = text;
        Take();
    }

    /// <summary>The next token, in its plain spelling and in lower case. It is empty at the end.</summary>
    public string Token { get; private set; } = "";

    /// <summary>Where that token starts, from 0.</summary>
    public int Position { get; private set; }

    public bool IsNumber => char.IsAsciiDigit(At(Position)) || (At(Position) == '.' && char.IsAsciiDigit(At(Position + 1)));

    public bool IsName => char.IsLetter(At(Position)) || At(Position) == '_';

    /// <summary>A sentence to append if the formula may have a decimal comma.</summary>
    public string CommaAdvice => NumberText.HasDecimalComma(text) ? " Write decimals with a point, as in 0.5, not a comma." : "";

    public string Take()
    {
        string taken = Token;
        while (char.IsWhiteSpace(At(end))) end++;
        Position = end;
        Token = end == text.Length ? "" : IsNumber ? ScanNumber() : IsName ? ScanName() : ScanSymbol();
        return taken;
    }

    public bool TryTake(string token)
    {
        if (Token != token) return false;
        Take();
        return true;
    }

    public double TakeNumber()
    {
        if (!NumberText.TryParse(Token, out double value)) throw Error(NumberText.Explain(Token));
        Take();
        return value;
    }

    public void ExpectClosingBracket()
    {
        if (!TryTake(")")) throw AfterOperand("')'");
    }

    public void ExpectEnd()
    {
        if (Token != "") throw Token == ")" ? Error("this ')' closes no bracket.") : AfterOperand("an operator");
    }

    public InvalidInputException Missing(string expected)
    {
        string found = Token == "" ? "the end" : NumberText.Quote(Token);
        return Error($"expected {expected}, but found {found}.{(Token == "," ? CommaAdvice : "")}");
    }

    public InvalidInputException Error(string cause, int? position = null) =>
        new(Invariant($"in the expression {NumberText.Quote(text)}, at character {(position ?? Position) + 1}: {cause}"));

    private InvalidInputException AfterOperand(string expected) => Token switch
    {
        _ when IsNumber || IsName || Token == "(" =>
            Error($"an operator is missing before {NumberText.Quote(Token)}. Write a product with '*', as in 2*x."),
        "=" => Error("'=' is no operator. Compare with '=='."),
        "&" or "|" => Error($"'{Token}' is no operator. Multiply conditions for 'and', and take their max for 'or'."),
        _ => Missing(expected),
    };

    private string ScanNumber()
    {
        while (char.IsAsciiDigit(At(end)) || At(end) == '.') end++;
        int digits = At(end + 1) == '+' || NumberText.IsMinus(At(end + 1)) ? end + 2 : end + 1;
        if (At(end) is 'e' or 'E' or 'd' or 'D' && char.IsAsciiDigit(At(digits)))
            for (end = digits; char.IsAsciiDigit(At(end));) end++;
        return text[Position..end];
    }

    private string ScanName()
    {
        while (char.IsLetterOrDigit(At(end)) || At(end) == '_') end++;
        string name = text[Position..end].ToLowerInvariant();
        return name == "π" ? "pi" : name;
    }

    private string ScanSymbol()
    {
        char first = text[end++];
        if ((first == '*' && At(end) == '*') || (first is '<' or '>' or '=' or '!' && At(end) == '=')) end++;
        return NumberText.IsMinus(first) ? "-" : text[Position..end] switch
        {
            "**" => "^",
            "×" or "·" or "⋅" => "*",
            "≤" => "<=",
            "≥" => ">=",
            "≠" => "!=",
            var plain => plain,
        };
    }

    private char At(int index) => index < text.Length ? text[index] : '\0';
}
