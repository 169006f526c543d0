using System.Text.Json.Nodes;
using static FastHBSpline.Cli.Terminal.Readable;

namespace FastHBSpline.Cli.Results;

/// <summary>A row of the history, with the figures that are derived from it and from the row before.</summary>
internal sealed record Step(StepRecord Record, StepRecord? Previous)
{
    /// <summary>The columns that people read, on the terminal and in the report.</summary>
    public static IReadOnlyList<Column<Step>> Columns(bool withErrors)
    {
        Column<Step>[] errors =
        [
            new("H1 error", step => Scientific(step.Record.H1Error)) { Width = 10 },
            new("efficiency", step => Ratio(step.Efficiency)) { Width = 10 },
        ];
        return
        [
            new("step", step => Count(step.Record.Step)) { Width = 4 },
            new("levels", step => Count(step.Record.Levels)) { Width = 6 },
            new("cells", step => Count(step.Record.Cells)) { Width = 10 },
            new("unknowns", step => Count(step.Record.Dofs)) { Width = 10 },
            new("estimator", step => Scientific(step.Record.Estimator)) { Width = 10 },
            .. withErrors ? errors : [],
            new("rate", step => Ratio(step.Rate)) { Width = 6 },
            new("time", step => Duration(step.Seconds)) { Width = 8 },
        ];
    }

    /// <summary>
    /// The r in error ∝ unknowns^(−r) since the step before, at best p/d. Without an exact solution, the estimator's.
    /// </summary>
    public double? Rate => Previous is null
        ? null
        : Finite(Math.Log(Error(Previous) / Error(Record)) / Math.Log((double)Record.Dofs / Previous.Dofs));

    public double? Efficiency => Finite(Record.Estimator / Record.H1Error);

    public double Seconds => Record.Seconds.Total;

    public static Step At(IReadOnlyList<StepRecord> history, int index) =>
        new(history[index], index > 0 ? history[index - 1] : null);

    public static Step[] All(IReadOnlyList<StepRecord> history) => [.. history.Select((_, index) => At(history, index))];

    /// <summary>The fields that programs read, in JSON and in the history file.</summary>
    public JsonObject ToJson() => new JsonObject
    {
        ["step"] = Record.Step,
        ["levels"] = Record.Levels,
        ["cells"] = Record.Cells,
        ["dofs"] = Record.Dofs,
        ["h1_error"] = Record.H1Error,
        ["l2_error"] = Record.L2Error,
        ["estimator"] = Record.Estimator,
        ["marked"] = Record.Marked,
        ["rate"] = Rate,
        ["efficiency"] = Efficiency,
        ["nonzeros"] = Record.Nonzeros,
        ["solver"] = Record.Solver,
        ["iterations"] = Record.Iterations,
    }.WithPhases(Record.Seconds);

    private static double Error(StepRecord record) => record.H1Error ?? record.Estimator;

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}
