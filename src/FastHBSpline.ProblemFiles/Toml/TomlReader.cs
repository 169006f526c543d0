using FastHBSpline.Text;
using Tomlyn;
using Tomlyn.Parsing;

namespace FastHBSpline.ProblemFiles.Toml;

/// <summary>
/// Builds entries from the events of Tomlyn's parser, which is quick to start and leaves duplicate keys to its caller.
/// </summary>
internal sealed class TomlReader
{
    private const int MaxDepth = 16;

    private readonly TomlParser parser;
    private readonly Func<int, Origin> originOfLine;

    private TomlReader(string text, Func<int, Origin> originOfLine)
    {
        parser = TomlParser.Create(Respelling.ToStrictToml(text), new TomlParserOptions { DecodeScalars = true });
        this.originOfLine = originOfLine;
    }

    /// <summary>Reads a whole document, whose lines end in a line feed.</summary>
    public static Table ReadDocument(string text, string? file)
    {
        string[] lines = text.Split('\n');
        Origin OriginOfLine(int line) => line >= 1 && line <= lines.Length ? new(file, line, lines[line - 1]) : new(file);

        var root = new Table("", new Origin(file));
        new TomlReader(text, OriginOfLine).Run(reader => reader.ReadTable(root, depth: 0));
        return root;
    }

    /// <summary>Reads a single value.</summary>
    public static Entry ReadValue(string text, string key, Origin origin)
    {
        Entry? value = null;
        new TomlReader("value = " + text, _ => origin).Run(reader =>
        {
            reader.Next();
            value = reader.ReadEntry(reader.Next(), key, origin, earlier: null, depth: 0);
            if (reader.Next() != TomlParseEventKind.EndTable) throw origin.Error("a setting has one value.");
        });
        return value!;
    }

    private void Run(Action<TomlReader> readRoot)
    {
        try
        {
            while (Next() != TomlParseEventKind.StartTable) { }
            readRoot(this);
            while (parser.MoveNext()) { }
        }
        catch (TomlException error)
        {
            bool detailed = error.Diagnostics.Count > 0;
            Origin origin = originOfLine(detailed ? error.Diagnostics[0].Span.Start.Line + 1 : error.Line ?? 0);
            string cause = (detailed ? error.Diagnostics[0].Message : error.Message).Split('\n')[0].TrimEnd().TrimEnd('.');
            throw origin.Error($"this is not valid TOML: {cause[..Math.Min(cause.Length, 200)]}.{Advice(origin)}", inner: error);
        }
    }

    private TomlParseEventKind Next() =>
        parser.MoveNext() ? parser.Current.Kind : throw originOfLine(0).Error("the text ends too early.");

    private void ReadTable(Table table, int depth)
    {
        while (Next() == TomlParseEventKind.PropertyName)
        {
            string name = parser.GetPropertyName().ToLowerInvariant();
            Origin origin = originOfLine(parser.Current.Line);
            table.Entries[name] = ReadEntry(Next(), table.KeyOf(name), origin, table[name], depth);
        }
    }

    // A table, or a [[list]] of tables, comes in several parts if other headers stand between them.
    private Entry ReadEntry(TomlParseEventKind kind, string key, Origin origin, Entry? earlier, int depth)
    {
        if (depth > MaxDepth) throw origin.Error(Invariant($"tables and lists are nested more than {MaxDepth} deep."));
        bool continues = earlier is not null && parser.Current.Span is null
            && (kind, earlier.Content) is (TomlParseEventKind.StartTable, Table) or (TomlParseEventKind.StartArray, List<Entry>);
        if (earlier is not null && !continues) throw Duplicate(key, origin, earlier);

        Entry entry = earlier ?? new Entry(key, origin, Content(kind, key, origin));
        if (entry.Content is Table table) ReadTable(table, depth + 1);
        if (entry.Content is List<Entry> items) ReadItems(items, key, origin, depth + 1);
        return entry;
    }

    private void ReadItems(List<Entry> items, string key, Origin listOrigin, int depth)
    {
        for (TomlParseEventKind kind; (kind = Next()) != TomlParseEventKind.EndArray;)
        {
            bool hasLine = parser.Current.Span is not null;
            string itemKey = Entry.ItemKey(key, items.Count + 1);
            Entry item = ReadEntry(kind, itemKey, hasLine ? originOfLine(parser.Current.Line) : listOrigin, earlier: null, depth);

            // The parser gives no line for a [[header]], so its first key stands in.
            if (!hasLine && item.Content is Table { Entries.Count: > 0 } table)
                item = new Entry(itemKey, table.Origin = table.Entries.Values.First()!.Origin, table);
            items.Add(item);
        }
    }

    private object Content(TomlParseEventKind kind, string key, Origin origin) => kind switch
    {
        TomlParseEventKind.StartTable => new Table(key, origin),
        TomlParseEventKind.StartArray => new List<Entry>(),
        TomlParseEventKind.String => parser.GetString(),
        TomlParseEventKind.Integer => (double)parser.Current.GetInt64(),
        TomlParseEventKind.Float => parser.Current.GetDouble(),
        TomlParseEventKind.Boolean => parser.Current.GetBoolean(),
        _ => throw origin.Error($"{key}: no key takes a date or a time.", key),
    };

    private static InvalidInputException Duplicate(string key, Origin origin, Entry earlier)
    {
        string section = key.Split('.')[0];
        string where = earlier.Origin.Line is { } line ? Invariant($", here and on line {line}") : "";
        string advice = Schema.Repeats(section) ? $" Start each of several such tables with [[{section}]]." : "";
        return origin.Error($"{NumberText.Quote(key)} is given twice{where}.{advice}", key);
    }

    private static string Advice(Origin origin)
    {
        string value = origin.Text[(origin.Text.IndexOf('=', StringComparison.Ordinal) + 1)..].Split('#')[0].Trim();
        if (value.Contains('\\', StringComparison.Ordinal)) return " Write a path with '/', or in single quotes.";
        if (value.AsSpan().ContainsAny("\"'") || !origin.Text.Contains('=', StringComparison.Ordinal)) return "";
        return value.Any(c => c is not ('e' or 'E') && (char.IsLetter(c) || c is '*' or '/' or '^'))
            ? " Put a name or an expression in double quotes."
            : origin.CommaAdvice;
    }
}
