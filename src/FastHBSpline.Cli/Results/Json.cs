using System.Text.Json;
using System.Text.Json.Nodes;

namespace FastHBSpline.Cli.Results;

internal static class Json
{
    public static JsonArray ToJson<T>(this IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];

    public static void Print(JsonObject result) =>
        Screen.Output.Line(result.ToJsonString(new JsonSerializerOptions { WriteIndented = true }));
}
