namespace FastHBSpline.Storage;

/// <summary>The options of the loop in a saved run: all that are data and that bear on the results.</summary>
internal static class OptionsFormat
{
    public static void Write(BodyWriter writer, AdaptiveOptions options)
    {
        writer.Int((int)options.Estimator.Kind);
        writer.Flag(options.Estimator.Jumps);
        writer.Int((int)options.Marking);
        writer.Real(options.Theta);
        writer.OptionalInt(options.Admissibility);
        writer.OptionalReal(options.Tolerance);
        writer.OptionalInt(options.MaxDofs);
        writer.OptionalInt(options.MaxSteps);
        writer.Int((int)options.Solver.Backend);
        writer.Real(options.Solver.Tolerance);
        writer.Int(options.Solver.MaxIterations);
        writer.Optional(options.Solver.MklPath, writer.Text);
        writer.Optional(options.Solver.PetscOptions, writer.Text);
    }

    public static AdaptiveOptions Read(BodyReader reader)
    {
        var options = new AdaptiveOptions
        {
            Estimator = new EstimatorOptions { Kind = (EstimatorKind)reader.Int(), Jumps = reader.Flag() },
            Marking = (Marking)reader.Int(),
            Theta = reader.Real(),
            Admissibility = reader.OptionalInt(),
            Tolerance = reader.OptionalReal(),
            MaxDofs = reader.OptionalInt(),
            MaxSteps = reader.OptionalInt(),
            Solver = new SolverOptions
            {
                Backend = (Backend)reader.Int(),
                Tolerance = reader.Real(),
                MaxIterations = reader.Int(),
                MklPath = reader.Optional(reader.Text),
                PetscOptions = reader.Optional(reader.Text),
            },
        };
        options.Validate();
        return options;
    }
}
