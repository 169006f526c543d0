using FastHBSpline.Text;

namespace FastHBSpline.ProblemFiles.Toml;

/// <summary>An override of one key, written <c>space.degree=3</c>. An empty value removes the key.</summary>
internal sealed class Setting
{
    private readonly string[] path;
    private readonly string value;

    public Setting(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        Origin = new Origin($"--set {NumberText.Quote(text)}", Text: text, IsSetting: true);
        int equals = text.IndexOf('=', StringComparison.Ordinal);
        path = KeyPath.Split(text[..Math.Max(equals, 0)]);
        if (path.Length is 0 or > 8) throw Origin.Error("write a setting as key=value, as in space.degree=3.");
        value = TextFile.Normalize(text[(equals + 1)..]).Trim();
    }

    public Origin Origin { get; }

    public string Section => path[0];

    public void ApplyTo(Table root) => Apply(root, 0);

    private void Apply(Table table, int depth)
    {
        string name = path[depth], key = table.KeyOf(name);
        bool isLast = depth == path.Length - 1;
        if (isLast && value == "")
        {
            // A mistyped key is kept instead, to be refused with the other unknown keys.
            bool isKnown = table[name] is not null || Schema.SectionOf(name) is not null || Schema.Sections.Contains(name);
            table.Entries[name] = isKnown ? null : new Entry(key, Origin, "");
        }
        else if (isLast)
        {
            table.Entries[name] = Value(key);
        }
        else
        {
            bool isList = KeyPath.Number(path[depth + 1]) is not null;
            if (isList && table[name]?.Content is not List<Entry>)
                table.Entries[name] = new Entry(key, Origin, table[name] is { Content: Table } only ? [only] : new List<Entry>());
            Descend(table.Entries[name] = table[name] ?? Entry.NewTable(key, Origin), depth + 1);
        }
    }

    private void Descend(Entry holder, int depth)
    {
        switch (holder.Content, KeyPath.Number(path[depth]))
        {
            case (List<Entry> items, { } number):
                Apply(items, holder.Key, number, depth);
                break;
            case (List<Entry> and [{ Content: Table only }], null):
                Apply(only, depth);
                break;
            case (List<Entry> items, null) when items.Count == 0 || items[0].Content is Table:
                throw Origin.Error($"say which {holder.Key} is meant, as in {Entry.ItemKey(holder.Key, 1)}.{path[depth]}.");
            case (Table table, null):
                Apply(table, depth);
                break;
            default:
                throw Origin.Error($"{holder.Key} has no part {NumberText.Quote(path[depth])}.");
        }
    }

    // The number just past the end adds an item.
    private void Apply(List<Entry> items, string listKey, int number, int depth)
    {
        if (number < 1 || number > items.Count + 1)
            throw Origin.Error(Invariant($"{listKey} has {items.Count} items, numbered from 1; there is no item {number}."));
        string key = Entry.ItemKey(listKey, number);
        if (number > items.Count) items.Add(Entry.NewTable(key, Origin));

        if (depth < path.Length - 1) Descend(items[number - 1], depth + 1);
        else if (value == "") items.RemoveAt(number - 1);
        else items[number - 1] = Value(key);
    }

    // Shells strip quotes, so a bare word or expression is taken as text.
    private Entry Value(string key)
    {
        bool isBare = value[0] is not ('[' or '{' or '"' or '\'');
        try
        {
            return TomlReader.ReadValue(value, key, Origin);
        }
        catch (InvalidInputException) when (isBare)
        {
            return new Entry(key, Origin, value);
        }
    }
}
