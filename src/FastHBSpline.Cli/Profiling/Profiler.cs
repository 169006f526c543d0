using System.Diagnostics;

namespace FastHBSpline.Cli.Profiling;

/// <summary>
/// Runs a problem's adaptive loop at several degrees, and then times each phase alone on each last mesh.
/// With a target, a loop runs until its H¹ error meets that; otherwise it stops where the problem says.
/// </summary>
internal sealed class Profiler(ProblemFile file, Execution execution, double? target, int repeats, StatusLine status, CancellationToken token)
{
    // A low degree may never reach the target, so a profile gives up here, unless the problem allows more.
    private const int GiveUpDofs = 300_000;

    private readonly AdaptiveOptions options = file.Options with { Execution = execution };

    public Profile Measure(IEnumerable<int> degrees)
    {
        List<DegreeCost> costs = [];
        List<string> warnings = [];
        bool complete = true;
        foreach (int degree in degrees)
        {
            try
            {
                AdaptiveResult run = Adapt(degree);
                warnings.AddRange(run.Warnings.Select(warning => $"degree {degree}: {warning}"));
                if (run.StopReason is StopReason.ResourceLimit or StopReason.SolverFailure) Fail(run.Message);
                costs.Add(TimeLastMesh(degree, run));
            }
            catch (FastHBSplineException error) when (error is not InvalidInputException && costs.Count > 0)
            {
                Fail(error.Message);
            }

            void Fail(string message)
            {
                warnings.Add($"degree {degree}: {message}");
                complete = false;
            }
        }

        return new Profile(costs, target, execution.Threads, warnings, complete);
    }

    private AdaptiveResult Adapt(int degree)
    {
        Space first = file.CreateSpace(file.SpaceOptions with { Degree = degree });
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

        // The first steps run twice, so that compiling the code is charged to no degree.
        status.Show($"degree {degree}: warming up");
        Adaptive.Solve(file.Problem, first, loop with { MaxSteps = Math.Min(loop.MaxSteps ?? 4, 4), OnStep = null }, null, token);
        status.Show($"degree {degree}: refining");
        AdaptiveResult run = Adaptive.Solve(file.Problem, first, loop, null, reached.Token);
        token.ThrowIfCancellationRequested();
        return run;
    }

    private DegreeCost TimeLastMesh(int degree, AdaptiveResult run)
    {
        status.Show($"degree {degree}: timing the last mesh");
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true); // Hands back the loop's memory.
        Space space = run.Solution.Space;
        double[] best = [.. Enumerable.Repeat(double.MaxValue, 5)];
        long resident = 0;
        using var assembler = new Assembler(execution);
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            using LinearSystem system = Time(0, () => assembler.Assemble(file.Problem, space, token));
            SolveResult solved = Time(1, () => LinearSolver.Solve(system, options.Solver, null, execution, token));
            ErrorEstimate estimate = Time(2, () => Estimator.Estimate(system, solved.Solution, options.Estimator, execution, token));
            Marks marks = Time(3, () => estimate.Mark(options.Marking, options.Theta));
            Time(4, () => space.Refine(marks, options.Admissibility));
            if (repeat == 0) resident = Environment.WorkingSet;
        }

        return new DegreeCost(degree, run.History, new PhaseSeconds(best[0], best[1], best[2], best[3], best[4]), resident);

        T Time<T>(int phase, Func<T> work)
        {
            long start = Stopwatch.GetTimestamp();
            T result = work();
            best[phase] = Math.Min(best[phase], Stopwatch.GetElapsedTime(start).TotalSeconds);
            return result;
        }
    }
}
