using System.Diagnostics;

namespace FastHBSpline.Adaptivity;

/// <summary>Solve, estimate, mark, refine, until a stopping rule holds.</summary>
internal sealed class AdaptiveLoop(AdaptiveOptions options, IStages stages, IProgress<AdaptiveProgress>? progress, CancellationToken cancellation)
{
    private readonly double[] seconds = new double[(int)Phase.Mark + 1];
    private (int Step, int Dofs) at;

    public AdaptiveResult Run(Problem problem, Space space)
    {
        at = (1, space.Dofs);
        (AdaptiveState state, Marks marks) = Step(problem, space, null, null);
        return Continue(Announce(state), marks);
    }

    public AdaptiveResult Resume(AdaptiveState state) => Continue(state, state.Estimate.Mark(options.Marking, options.Theta));

    private AdaptiveResult Continue(AdaptiveState state, Marks marks)
    {
        while (true)
        {
            if (StoppingRule.Check(state, options) is { } result) return result;
            try
            {
                at = (state.History[^1].Step + 1, marks.Space.Dofs);
                Solution start = Alone(Phase.Refine, () => state.Solution.TransferTo(marks.Space.Refine(marks, options.Admissibility), options.Execution, cancellation));
                (state, marks) = Step(state.Problem, start.Space, start, state);
            }
            catch (Exception error) when (ReasonOf(error) is { } reason)
            {
                return new AdaptiveResult(state, reason, Invariant($"Step {at.Step} was not completed. {error.Message}"));
            }

            Announce(state);
        }
    }

    private (AdaptiveState, Marks) Step(Problem problem, Space space, Solution? start, AdaptiveState? last)
    {
        at.Dofs = space.Dofs;
        using LinearSystem system = Timed(Phase.Assemble, () => stages.Assemble(problem, space));
        SolveResult solved = Timed(Phase.Solve, () => stages.Solve(system, options.Solver, start));
        ErrorEstimate estimate = Timed(Phase.Estimate, () => stages.Estimate(system, solved.Solution));
        Marks marks = Alone(Phase.Mark, () => estimate.Mark(options.Marking, options.Theta));

        StepRecord record = Record(system, solved, estimate, marks);
        string[] warnings = [.. (last?.Warnings ?? []).Union(solved.Warnings)];
        return (new AdaptiveState(problem, solved.Solution, estimate, [.. last?.History ?? [], record], warnings), marks);
    }

    private StopReason? ReasonOf(Exception error) => error switch
    {
        ResourceLimitException or OutOfMemoryException => StopReason.ResourceLimit,
        SolverException => StopReason.SolverFailure,
        OperationCanceledException stopped when stopped.CancellationToken == cancellation => StopReason.Cancelled,
        _ => null,
    };

    private StepRecord Record(LinearSystem system, SolveResult solved, ErrorEstimate estimate, Marks marks) => new()
    {
        Step = at.Step,
        Levels = system.Space.Levels,
        Cells = system.Space.CellCount,
        Dofs = system.Space.Dofs,
        Nonzeros = stages.Nonzeros(system),
        H1Error = estimate.H1Error,
        L2Error = estimate.L2Error,
        Estimator = estimate.Total,
        Marked = marks.Count,
        Solver = solved.Solver,
        Iterations = solved.Iterations,
        Seconds = new PhaseSeconds(seconds[(int)Phase.Assemble], seconds[(int)Phase.Solve], seconds[(int)Phase.Estimate],
            seconds[(int)Phase.Mark], seconds[(int)Phase.Refine]),
    };

    private AdaptiveState Announce(AdaptiveState state) => stages.Together(() =>
    {
        options.OnStep?.Invoke(state);
        return state;
    });

    private T Alone<T>(Phase phase, Func<T> work) => Timed(phase, () => stages.Together(work));

    private T Timed<T>(Phase phase, Func<T> work)
    {
        long start = stages.Together(() =>
        {
            cancellation.ThrowIfCancellationRequested();
            progress?.Report(new AdaptiveProgress(at.Step, phase, at.Dofs));
            return Stopwatch.GetTimestamp();
        });
        T result = work();
        seconds[(int)phase] = Stopwatch.GetElapsedTime(start).TotalSeconds;
        return result;
    }
}
