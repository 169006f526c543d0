using System.Text.Json.Nodes;

namespace FastHBSpline.Cli.Solving;

/// <summary>The object that <c>solve --json</c> prints.</summary>
internal static class RunJson
{
    public static void Print(Outcome outcome, RunOutputs outputs) => Json.Print(new JsonObject
    {
        ["stop_reason"] = outcome.Reason,
        ["message"] = outcome.Message,
        ["steps"] = Step.All(outcome.Last.History).ToJson(step => step.ToJson()),
        ["quantities"] = outcome.Quantities.ToJson(ToJson),
        ["warnings"] = outcome.Last.Warnings.ToJson(warning => warning),
        ["files"] = outputs.Written.ToJson(path => path),
    });

    private static JsonObject ToJson(QuantityResult quantity) => new()
    {
        ["name"] = quantity.Name,
        ["kind"] = quantity.Kind.ToString().ToLowerInvariant(),
        ["value"] = quantity.Value,
        ["samples"] = quantity.Samples.ToJson(sample => new JsonObject
        {
            ["point"] = sample.Point.ToJson(coordinate => coordinate),
            ["value"] = sample.Value,
            ["gradient"] = sample.Gradient.ToJson(slope => slope),
        }),
    };
}
