using System.Text.Json.Nodes;
using static FastHBSpline.Cli.Terminal.Readable;

namespace FastHBSpline.Cli.Profiling;

/// <summary>The costs of several degrees on one problem, and what follows from them.</summary>
internal sealed record Profile(IReadOnlyList<DegreeCost> Costs, double? Target, int Threads, IReadOnlyList<string> Warnings,
    bool IsComplete)
{
    /// <summary>
    /// The H¹ error to compare at: the target, or else the least that every degree reached. Null without an exact solution.
    /// </summary>
    public double? Error { get; } = Target ?? Costs.Max(cost => cost.History.Min(step => step.H1Error));

    /// <summary>The k of the least-squares fit "assembly time for each unknown ∝ p^k". Null for a single degree.</summary>
    public double? Exponent
    {
        get
        {
            if (Costs.Count < 2) return null;
            double mean = Costs.Average(cost => Math.Log(cost.Degree));
            return Costs.Sum(cost => (Math.Log(cost.Degree) - mean) * Math.Log(cost.SecondsPerDof))
                / Costs.Sum(cost => Math.Pow(Math.Log(cost.Degree) - mean, 2));
        }
    }

    public IEnumerable<(string Heading, Column<DegreeCost>[] Columns)> Tables()
    {
        Column<DegreeCost> degree = new("degree", cost => Count(cost.Degree));
        yield return ($"Assembly on one mesh of {Count(Costs[0].Cells, "cell")}",
        [
            degree,
            new("unknowns", cost => Count(cost.Dofs)),
            new("nonzeros", cost => Count(cost.Nonzeros)),
            new("per unknown", cost => Duration(cost.SecondsPerDof)),
            new("per nonzero", cost => Duration(cost.SecondsPerNonzero)),
            new("matrix", cost => Bytes(cost.MatrixBytes)),
            new("process", cost => Bytes(cost.ResidentBytes)),
        ]);
        yield return ("Phases on that mesh",
        [
            degree,
            .. Phases.Of(Costs[0].Seconds)
                .Select((phase, i) => new Column<DegreeCost>(phase.Name, cost => Duration(Phases.Of(cost.Seconds)[i].Seconds))),
        ]);
        if (Error is null) yield break;
        yield return ($"The adaptive run to an H1 error of {Scientific(Error)}",
        [
            degree,
            new("steps", cost => Count(Reaching(cost).Step)),
            new("unknowns", cost => Count(Reaching(cost).Dofs)),
            new("H1 error", cost => Scientific(Reaching(cost).H1Error)),
            new("time", cost => SecondsToError(cost) is { } seconds ? Duration(seconds) : "not reached"),
        ]);
    }

    public IEnumerable<string> Conclusions()
    {
        if (Exponent is { } exponent) yield return $"Assembly time for each unknown grows like p^{exponent:0.0}.";
        if (Costs.Where(cost => SecondsToError(cost) is not null).MinBy(SecondsToError) is { } fastest && Costs.Count > 1)
            yield return $"Degree {fastest.Degree} reaches that error first.";
        yield return $"Measured on {Count(Threads, "thread")}.";
    }

    public JsonObject ToJson() => new()
    {
        ["cells"] = Costs[0].Cells,
        ["threads"] = Threads,
        ["exponent"] = Exponent,
        ["error"] = Error,
        ["degrees"] = Costs.ToJson(ToJson),
        ["warnings"] = Warnings.ToJson(warning => warning),
    };

    private JsonObject ToJson(DegreeCost cost)
    {
        JsonObject json = new JsonObject
        {
            ["degree"] = cost.Degree,
            ["dofs"] = cost.Dofs,
            ["nonzeros"] = cost.Nonzeros,
            ["seconds_per_dof"] = cost.SecondsPerDof,
            ["seconds_per_nonzero"] = cost.SecondsPerNonzero,
            ["seconds_to_error"] = SecondsToError(cost),
            ["matrix_bytes"] = cost.MatrixBytes,
            ["resident_bytes"] = cost.ResidentBytes,
        }.WithPhases(cost.Seconds);
        json["steps"] = Step.All(cost.History).ToJson(step =>
        {
            JsonObject row = step.ToJson();
            row["elapsed_seconds"] = cost.SecondsUntil(step.Record);
            return row;
        });
        return json;
    }

    private StepRecord Reaching(DegreeCost cost) => cost.StepReaching(Error) ?? (cost.History is [.., var last] ? last : new());

    private double? SecondsToError(DegreeCost cost) => cost.SecondsUntil(cost.StepReaching(Error));
}
