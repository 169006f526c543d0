using FastHBSpline.Text;

namespace FastHBSpline.ProblemFiles.Toml;

/// <summary>Entries by name, in lower case and in the order written. A name that a setting has removed maps to null.</summary>
internal sealed class Table(string key, Origin origin)
{
    public Origin Origin { get; set; } = origin;

    public Dictionary<string, Entry?> Entries { get; } = [];

    public Entry? this[string name] => Entries.GetValueOrDefault(name);

    public string KeyOf(string name) => key == "" ? name : $"{key}.{name}";

    public Entry Required(string name, string example) =>
        this[name] ?? throw Error($"'{name}' is missing. Write, for example, {name} = {example}.");

    /// <summary>The table under a name, or an empty one.</summary>
    public Table Section(string name) => this[name]?.Table(Schema.KeysOf(name)) ?? new Table(KeyOf(name), Origin);

    /// <summary>The tables of a name that may be repeated, as <c>[[name]]</c>.</summary>
    public List<Table> Sections(string name) => this[name]?.OneOrMany().ConvertAll(item => item.Table(Schema.KeysOf(name))) ?? [];

    /// <summary>The one of several alternatives that is given. One from a setting displaces one from the file.</summary>
    public (string Name, Entry Entry) OneOf(params string[] names)
    {
        string[] given = Array.FindAll(names, name => this[name] is not null);
        if (Array.FindAll(given, name => this[name]!.Origin.IsSetting) is [var set]) given = [set];
        return given switch
        {
            [var only] => (only, this[only]!),
            [] => throw Error($"give one of: {string.Join(", ", names)}."),
            _ => throw this[given[1]]!.Error($"'{given[0]}' and '{given[1]}' exclude each other here; keep one."),
        };
    }

    /// <summary>Refuses every other key than these.</summary>
    public Table Allow(string[] names)
    {
        foreach (string name in Entries.Keys)
        {
            if (Array.IndexOf(names, name) >= 0) continue;
            string advice = Schema.SectionOf(name) is { } home && Spelling.Nearest(name, names) is null
                ? $"It belongs under {home}."
                : Spelling.Suggest(name, names);
            throw (this[name]?.Origin ?? Origin).Error($"unknown key {NumberText.Quote(KeyOf(name))}. {advice}", KeyOf(name));
        }

        return this;
    }

    /// <summary>The entry of a full key such as <c>boundary[2].sides</c>, or else the nearest one that holds it.</summary>
    public Entry? Nearest(string fullKey)
    {
        Entry? found = null;
        object content = this;
        foreach (string part in KeyPath.Split(fullKey))
        {
            Entry? next = (content, KeyPath.Number(part)) switch
            {
                (List<Entry> items, { } number) => number >= 1 && number <= items.Count ? items[number - 1] : null,
                (Table, 1) => found,
                (Table table, _) => table[part],
                _ => null,
            };
            if (next is null) break;
            (found, content) = (next, next.Content);
        }

        return found;
    }

    private InvalidInputException Error(string cause) => Origin.Error($"{key}: {cause}", key);
}
