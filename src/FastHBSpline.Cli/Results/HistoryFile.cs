using System.Text.Json.Nodes;

namespace FastHBSpline.Cli.Results;

/// <summary>The history as CSV: the fields of a step's JSON, with round-trip digits, and empty where there is no value.</summary>
internal static class HistoryFile
{
    public static void Write(TextWriter writer, IReadOnlyList<StepRecord> history)
    {
        JsonObject[] rows = [.. Step.All(history).Select(step => step.ToJson())];
        writer.WriteLine(string.Join(',', rows[0].Select(field => field.Key)));
        foreach (JsonObject row in rows)
            writer.WriteLine(string.Join(',', row.Select(field => Quote(field.Value?.ToString() ?? ""))));
    }

    private static string Quote(string text) => text.AsSpan().ContainsAny(",\"\n") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
}
