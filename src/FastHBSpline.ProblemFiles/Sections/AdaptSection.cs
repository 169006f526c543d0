using FastHBSpline.ProblemFiles.Toml;

namespace FastHBSpline.ProblemFiles.Sections;

/// <summary>
/// Reads <c>[adapt]</c> and <c>[solver]</c> as changes to earlier options. A removed key goes back to its default.
/// </summary>
internal static class AdaptSection
{
    public static AdaptiveOptions Read(Table root, AdaptiveOptions options, string folder)
    {
        var defaults = new AdaptiveOptions();
        foreach ((string name, Entry? entry) in root.Section("adapt").Entries)
        {
            options = name switch
            {
                "estimator" => options with { Estimator = options.Estimator with { Kind = ReadEstimator(entry) } },
                "jumps" => options with { Estimator = options.Estimator with { Jumps = entry?.Boolean() ?? true } },
                "marking" => options with { Marking = ReadMarking(entry) },
                "theta" => options with { Theta = entry?.Number() ?? defaults.Theta },
                "admissibility" => options with { Admissibility = entry?.Integer() },
                "tolerance" => options with { Tolerance = entry?.Number() },
                "max_dofs" => options with { MaxDofs = entry?.Integer() },
                _ => options with { MaxSteps = entry?.Integer() },
            };
        }

        return options with { Solver = ReadSolver(root.Section("solver"), options.Solver, defaults.Solver, folder) };
    }

    private static SolverOptions ReadSolver(Table table, SolverOptions options, SolverOptions defaults, string folder)
    {
        foreach ((string name, Entry? entry) in table.Entries)
        {
            options = name switch
            {
                "backend" => options with { Backend = ReadBackend(entry) },
                "tolerance" => options with { Tolerance = entry?.Number() ?? defaults.Tolerance },
                "max_iterations" => options with { MaxIterations = entry?.Integer() ?? defaults.MaxIterations },
                "mkl_path" =>
                    options with { MklPath = entry is null ? null : Path.GetFullPath(DomainSection.ResolvePath(entry, folder)) },
                _ => options with { PetscOptions = entry?.Text() },
            };
        }

        return options;
    }

    private static EstimatorKind ReadEstimator(Entry? entry) =>
        entry?.Choice("functions", "cells") == 1 ? EstimatorKind.Cells : EstimatorKind.Functions;

    private static Marking ReadMarking(Entry? entry) =>
        entry?.Is("dörfler") == true ? Marking.Doerfler : entry?.Choice("maximum", "doerfler", "uniform") switch
        {
            1 => Marking.Doerfler,
            2 => Marking.Uniform,
            _ => Marking.Maximum,
        };

    // The names are in the order of the enumeration.
    private static Backend ReadBackend(Entry? entry) =>
        (Backend)(entry?.Choice("auto", "iterative", "csparse", "cholmod", "umfpack", "pardiso", "petsc") ?? 0);
}
