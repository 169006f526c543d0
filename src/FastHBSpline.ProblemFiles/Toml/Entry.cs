using System.Globalization;
using FastHBSpline.Text;

namespace FastHBSpline.ProblemFiles.Toml;

/// <summary>A value of the file that knows its key and origin, so that each way of reading it can word its own error.</summary>
/// <param name="key">The full key, as in <c>boundary[2].sides</c>.</param>
/// <param name="origin">Where it stands.</param>
/// <param name="content">A string, double, bool, list of entries or <see cref="Table"/>.</param>
internal sealed class Entry(string key, Origin origin, object content)
{
    public string Key { get; } = key;

    public Origin Origin { get; } = origin;

    public object Content { get; } = content;

    public static Entry NewTable(string key, Origin origin) => new(key, origin, new Table(key, origin));

    public static string ItemKey(string listKey, int number) => Invariant($"{listKey}[{number}]");

    /// <summary>Whether this is the given word, in any letter case.</summary>
    public bool Is(string word) => Content is string text && text.Trim().Equals(word, StringComparison.OrdinalIgnoreCase);

    public string Text() => Content as string ?? throw Expected("text in quotes");

    public bool Boolean() => Content is bool flag ? flag : Is("true") || (Is("false") ? false : throw Expected("true or false"));

    /// <summary>A number, or a constant expression such as <c>"pi/2"</c>.</summary>
    public double Number() => Content switch
    {
        double number when double.IsFinite(number) => number,
        string text => Guard(() => Field.Parse(text)).ConstantValue ?? throw Expected("a number"),
        _ => throw Expected("a finite number"),
    };

    /// <summary>A whole number, which may be written as <c>1e6</c>.</summary>
    public int Integer()
    {
        double number = Number();
        if (!double.IsInteger(number)) throw Expected("a whole number");
        return Math.Abs(number) <= int.MaxValue ? (int)number : throw Expected(Invariant($"a whole number up to {int.MaxValue}"));
    }

    /// <summary>The position of this word among the names.</summary>
    public int Choice(params string[] names)
    {
        if (Content is not string text) throw Expected($"one of \"{string.Join("\", \"", names)}\"");
        int index = Array.FindIndex(names, Is);
        return index >= 0 ? index : throw Error($"{NumberText.Quote(text)} is unknown. {Spelling.Suggest(text, names)}");
    }

    public List<Entry> List(string what) => Content as List<Entry> ?? throw Expected(what);

    /// <summary>A list of exactly <paramref name="count"/> items.</summary>
    public List<Entry> List(int count, string what)
    {
        List<Entry> items = List(what);
        return items.Count == count ? items : throw Expected(what, items.Count > count ? Origin.CommaAdvice : "");
    }

    /// <summary>The items of a list, or else this entry alone.</summary>
    public List<Entry> OneOrMany() => Content as List<Entry> ?? [this];

    public int[] Integers()
    {
        List<Entry> items = OneOrMany();
        int[] numbers = new int[items.Count];
        for (int i = 0; i < numbers.Length; i++) numbers[i] = items[i].Integer();
        return numbers;
    }

    /// <summary>A table that has no other keys than these.</summary>
    public Table Table(params string[] keys) =>
        (Content as Table ?? throw Expected($"a table with the keys {string.Join(", ", keys)}")).Allow(keys);

    /// <summary>
    /// Calls the library, and blames this entry for what it refuses. A fault on a line of another file keeps its place.
    /// </summary>
    public T Guard<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (InvalidInputException error) when (error.Line is null)
        {
            throw Error(error.Message, error);
        }
    }

    public InvalidInputException Error(string cause, Exception? inner = null) => Origin.Error($"{Key}: {cause}", Key, inner);

    public InvalidInputException Expected(string what, string advice = "") =>
        Error($"expected {what}, but found {Describe()}.{advice}");

    private string Describe() => Content switch
    {
        string text => NumberText.Quote(text),
        double number => number.ToString(CultureInfo.InvariantCulture),
        bool flag => flag ? "true" : "false",
        List<Entry> items => Invariant($"a list of {items.Count}"),
        _ => "a table",
    };
}
