using System.Diagnostics;

namespace FastHBSpline.Cli.Profiling;

/// <summary>
/// Times each phase at several degrees on one mesh. With an exact solution it also runs each degree's adaptive loop:
/// until its H¹ error meets the target, or without one to where the problem stops.
/// </summary>
internal sealed class Profiler(
    ProblemFile file, Execution execution, double? target, int repeats, StatusLine status, CancellationToken token)
{
    // On fewer cells the times would be all overhead.
    private const int FewestCells = 1000;

    // A low degree may never reach the target, so a profile gives up here, unless the problem allows more.
    private const int GiveUpDofs = 300_000;

    // The runtime optimises hot code only after a while, so a short measurement is repeated for at least this long.
    private const double ShortestSeconds = 0.4;

    private readonly AdaptiveOptions options = file.Options with { Execution = execution };
    private readonly List<string> warnings = [];
    private bool complete = true;

    public Profile Measure(int[] degrees)
    {
        SpaceOptions mesh = ChooseMesh(degrees[0]);
        TimePhases(mesh, degrees[0]); // Discarded, so that compiling the code is charged to no degree.
        List<DegreeCost> costs = [];
        foreach (int degree in degrees)
        {
            try
            {
                costs.Add(TimePhases(mesh, degree));
                if (file.Problem.Exact is not null) costs[^1] = costs[^1] with { History = Adapt(degree) };
            }
            catch (FastHBSplineException error) when (error is not InvalidInputException && costs.Count > 0)
            {
                Fail(degree, error.Message);
            }
        }

        return new Profile(costs, target, execution.Threads, warnings, complete);
    }

    /// <summary>The problem's first mesh, with its cells doubled while it is too small, unless --set has chosen them.</summary>
    private SpaceOptions ChooseMesh(int degree)
    {
        SpaceOptions mesh = file.SpaceOptions with { Degree = degree };
        if (file.Settings.Any(setting => setting.StartsWith("space.cells", StringComparison.OrdinalIgnoreCase))) return mesh;
        IEnumerable<int> directions = Enumerable.Range(0, file.Problem.Domain.Dimension);
        while (file.CreateSpace(mesh, token).CellCount < FewestCells)
            mesh = mesh with { Cells = new PerDirection([.. directions.Select(direction => 2 * mesh.Cells[direction])]) };
        return mesh;
    }

    private DegreeCost TimePhases(SpaceOptions mesh, int degree)
    {
        status.Show($"degree {degree}: timing the phases");
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true); // Hands memory back.
        Space space = file.CreateSpace(mesh with { Degree = degree }, token);
        double[] best = [.. Enumerable.Repeat(double.MaxValue, 5)];
        long nonzeros = 0, resident = 0;
        using var assembler = new Assembler(execution);
        var clock = Stopwatch.StartNew();
        for (int repeat = 0; repeat < repeats || clock.Elapsed.TotalSeconds < ShortestSeconds; repeat++)
        {
            using LinearSystem system = Time(0, () => assembler.Assemble(file.Problem, space, token));
            Solution solution = Time(1, () => LinearSolver.Solve(system, options.Solver, null, execution, token).Solution);
            ErrorEstimate estimate = Time(2, () => Estimator.Estimate(system, solution, options.Estimator, execution, token));
            Marks marks = Time(3, () => estimate.Mark(options.Marking, options.Theta));
            Time(4, () => space.Refine(marks, options.Admissibility));
            if (repeat == 0) (nonzeros, resident) = (system.Matrix.Nonzeros, Environment.WorkingSet);
        }

        var seconds = new PhaseSeconds(best[0], best[1], best[2], best[3], best[4]);
        return new DegreeCost(degree, space.CellCount, space.Dofs, nonzeros, seconds, resident);

        T Time<T>(int phase, Func<T> work)
        {
            long start = Stopwatch.GetTimestamp();
            T result = work();
            best[phase] = Math.Min(best[phase], Stopwatch.GetElapsedTime(start).TotalSeconds);
            return result;
        }
    }

    private IReadOnlyList<StepRecord> Adapt(int degree)
    {
        status.Show($"degree {degree}: the adaptive run");
        Space first = file.CreateSpace(file.SpaceOptions with { Degree = degree }, token);
        using var reached = CancellationTokenSource.CreateLinkedTokenSource(token);
        AdaptiveOptions loop = target is null ? options : options with
        {
            Tolerance = null,
            MaxSteps = null,
            MaxDofs = Math.Max(options.MaxDofs ?? 0, GiveUpDofs),
            OnStep = state =>
            {
                if (state.Estimate.H1Error <= target) reached.Cancel();
            },
        };

        // Meshes of several levels need code that may not have run yet, so the first steps run twice.
        AdaptiveOptions rehearsal = options with { MaxSteps = 6, MaxDofs = 2000 };
        Adaptive.Solve(file.Problem, first, rehearsal, null, token);
        AdaptiveResult run = Adaptive.Solve(file.Problem, first, loop, null, reached.Token);
        token.ThrowIfCancellationRequested();
        warnings.AddRange(run.Warnings.Select(warning => $"degree {degree}: {warning}"));
        if (run.StopReason is StopReason.ResourceLimit or StopReason.SolverFailure) Fail(degree, run.Message);
        return run.History;
    }

    private void Fail(int degree, string message)
    {
        warnings.Add($"degree {degree}: {message}");
        complete = false;
    }
}
