namespace FastHBSpline.Storage;

/// <summary>
/// What a step leaves behind, in a saved run. The indicators are kept, not computed again,
/// so that a resumed run marks the same cells and needs no assembly first.
/// </summary>
internal static class StateFormat
{
    public static void Write(BodyWriter writer, AdaptiveState state)
    {
        ErrorEstimate estimate = state.Estimate;
        writer.Array(state.Solution.Coefficients.Span);
        writer.Array(estimate.CellIndicators.Span);
        writer.Flag(estimate.Kind == EstimatorKind.Functions);
        if (estimate.Kind == EstimatorKind.Functions) writer.Array(estimate.Indicators.Span);
        SpaceFormat.Write(writer, state.Solution.Space);
        writer.Real(estimate.Total);
        writer.Real(estimate.Scale);
        writer.OptionalReal(estimate.H1Error);
        writer.OptionalReal(estimate.L2Error);
        writer.List(state.History, step => WriteStep(writer, step));
        writer.List(state.Warnings, writer.Text);
    }

    public static AdaptiveState Read(BodyReader reader, Problem problem)
    {
        double[] coefficients = reader.Array<double>(), byCell = reader.Array<double>();
        double[]? byFunction = reader.Optional(reader.Array<double>);
        Space space = SpaceFormat.Read(reader, problem.Domain, byCell.Length);
        if (space.CellCount != byCell.Length || space.Dofs != coefficients.Length
            || space.Dofs != (byFunction ?? coefficients).Length)
            throw new InvalidInputException("its solution or estimate does not fit its mesh.");

        EstimatorKind kind = byFunction is null ? EstimatorKind.Cells : EstimatorKind.Functions;
        var estimate = new ErrorEstimate(space, kind, byFunction ?? byCell, byCell, total: reader.Real())
        {
            Scale = reader.Real(),
            H1Error = reader.OptionalReal(),
            L2Error = reader.OptionalReal(),
        };
        double[][] numbers = [coefficients, byCell, byFunction ?? [], [estimate.Total]];
        if (!Array.TrueForAll(numbers, values => Array.TrueForAll(values, double.IsFinite)))
            throw new InvalidInputException("its solution or estimate is not finite.");

        StepRecord[] history = reader.List(() => ReadStep(reader));
        if (history.Length == 0) throw new InvalidInputException("its history is empty.");
        return new AdaptiveState(problem, new Solution(space, coefficients), estimate, history, reader.List(reader.Text));
    }

    private static void WriteStep(BodyWriter writer, StepRecord step)
    {
        writer.Int(step.Step);
        writer.Int(step.Levels);
        writer.Long(step.Cells);
        writer.Int(step.Dofs);
        writer.Long(step.Nonzeros);
        writer.OptionalReal(step.H1Error);
        writer.OptionalReal(step.L2Error);
        writer.Real(step.Estimator);
        writer.Int(step.Marked);
        writer.Text(step.Solver);
        writer.Int(step.Iterations);
        writer.Items([step.Seconds.Assemble, step.Seconds.Solve, step.Seconds.Estimate, step.Seconds.Mark, step.Seconds.Refine]);
    }

    private static StepRecord ReadStep(BodyReader reader) => new()
    {
        Step = reader.Int(),
        Levels = reader.Int(),
        Cells = reader.Long(),
        Dofs = reader.Int(),
        Nonzeros = reader.Long(),
        H1Error = reader.OptionalReal(),
        L2Error = reader.OptionalReal(),
        Estimator = reader.Real(),
        Marked = reader.Int(),
        Solver = reader.Text(),
        Iterations = reader.Int(),
        Seconds = new PhaseSeconds(reader.Real(), reader.Real(), reader.Real(), reader.Real(), reader.Real()),
    };
}
