namespace FastHBSpline.ProblemFiles;

/// <summary>What a saved run keeps of the problem file that began it, as the notes of a <see cref="SavedRun"/>.</summary>
internal sealed record RunNotes(string Text, string Name, IReadOnlyList<string> Settings, string Refinements = "")
{
    public static RunNotes From(IReadOnlyDictionary<string, string> notes)
    {
        var settings = new List<string>();
        while (notes.TryGetValue(SettingKey(settings.Count), out string? setting)) settings.Add(setting);
        return new RunNotes(
            notes.GetValueOrDefault("file.text", ""),
            notes.GetValueOrDefault("file.name", "saved run"),
            settings,
            notes.GetValueOrDefault("file.refinements", ""));
    }

    public Dictionary<string, string> ToDictionary()
    {
        var notes = new Dictionary<string, string>
        {
            ["file.text"] = Text,
            ["file.name"] = Name,
            ["file.refinements"] = Refinements,
        };
        for (int i = 0; i < Settings.Count; i++) notes[SettingKey(i)] = Settings[i];
        return notes;
    }

    private static string SettingKey(int index) => Invariant($"file.setting.{index + 1}");
}
