using System.Text.Json.Nodes;

namespace FastHBSpline.Cli.Results;

/// <summary>The phases of a step by name, in their order.</summary>
internal static class Phases
{
    public static PhaseTime[] Of(PhaseSeconds seconds) =>
    [
        new("assemble", seconds.Assemble),
        new("solve", seconds.Solve),
        new("estimate", seconds.Estimate),
        new("mark", seconds.Mark),
        new("refine", seconds.Refine),
    ];

    public static PhaseTime[] Total(IEnumerable<StepRecord> history) =>
    [
        .. history.SelectMany(step => Of(step.Seconds)).GroupBy(phase => phase.Name)
            .Select(phase => new PhaseTime(phase.Key, phase.Sum(step => step.Seconds))),
    ];

    public static JsonObject WithPhases(this JsonObject row, PhaseSeconds seconds)
    {
        foreach (PhaseTime phase in Of(seconds)) row[$"{phase.Name}_seconds"] = phase.Seconds;
        return row;
    }
}

internal sealed record PhaseTime(string Name, double Seconds);
