using System.Diagnostics;
using FastHBSpline.Estimation;
using FastHBSpline.Problems;

namespace FastHBSpline.Adaptivity;

/// <summary>Solve, estimate, mark, refine, until a stopping rule holds.</summary>
internal sealed class AdaptiveLoop(
    AdaptiveOptions options, IStages stages, IProgress<AdaptiveProgress>? progress, CancellationToken cancellation)
{
    /// <summary>The relative residual below which an iteration gains nothing.</summary>
    private const double RoundingResidual = 1e-14;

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
            try
            {
                at = (state.History[^1].Step + 1, marks.Space.Dofs);
                Oversight? missed = StoppingRule.ClaimsConvergence(state.Estimate, options) ? LookAgain(state) : null;
                if (missed is not null) (state, marks) = (Doubts.With(state, missed), missed.Marks ?? marks);
                if (StoppingRule.Check(state, options, isBlind: missed?.Marks is not null) is var (reason, message))
                    return End(state, reason, message);

                Solution start = Alone(Phase.Refine, () =>
                    state.Solution.TransferTo(marks.Space.Refine(marks, options.Admissibility), options.Execution, cancellation));
                (state, marks) = Step(state.Problem, start.Space, start, state);
            }
            catch (Exception error) when (ReasonOf(error) is { } reason)
            {
                return End(state, reason, Invariant($"Step {at.Step} was not completed. {error.Message}"));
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
        if (MayBeSolverError(solved, estimate)) (solved, estimate) = Polish(system, solved, estimate);
        Marks marks = Alone(Phase.Mark, () => estimate.Mark(options.Marking, options.Theta));

        StepRecord record = Record(system, solved, estimate, marks);
        Array.Clear(seconds);
        IReadOnlyList<string> earlier = last?.Warnings ?? stages.Together(() => Doubts.AtStart(system.Resolved, space));
        string[] warnings = [.. earlier.Union(solved.Warnings)];
        return (new AdaptiveState(problem, solved.Solution, estimate, [.. last?.History ?? [], record], warnings), marks);
    }

    // An estimator as small as what an iteration leaves behind would steer the mesh by noise, and never be seen to vanish.
    private bool MayBeSolverError(SolveResult solved, ErrorEstimate estimate) =>
        solved.Residual > RoundingResidual && options.Solver.Tolerance > RoundingResidual && !estimate.IsRounding &&
        estimate.Total <= 300 * Math.Min(solved.Residual, 1e-9) * estimate.Scale;

    private (SolveResult, ErrorEstimate) Polish(LinearSystem system, SolveResult solved, ErrorEstimate estimate)
    {
        try
        {
            SolverOptions tight = options.Solver with { Tolerance = RoundingResidual };
            SolveResult next = Timed(Phase.Solve, () => stages.Solve(system, tight, solved.Solution));
            int iterations = solved.Iterations + next.Iterations;
            return (new SolveResult(next.Solution, solved.Solver, iterations, next.Residual, solved.Warnings),
                Timed(Phase.Estimate, () => stages.Estimate(system, next.Solution)));
        }
        catch (SolverException)
        {
            // The first answer has met the tolerance that was asked for.
            return (solved, estimate);
        }
    }

    private Oversight? LookAgain(AdaptiveState state) => stages.Together(() => SecondLook.Take(
        ResolvedProblem.From(state.Problem), state.Solution, state.Estimate, options.Estimator.Jumps, options.Execution,
        cancellation));

    private static AdaptiveResult End(AdaptiveState state, StopReason reason, string message) =>
        new(reason == StopReason.Cancelled ? state : Doubts.AtEnd(state, reason), reason, message);

    private StopReason? ReasonOf(Exception error) => error switch
    {
        ResourceLimitException or OutOfMemoryException => StopReason.ResourceLimit,
        SolverException => StopReason.SolverFailure,

        // Without a token of ours, only another rank's cancellation counts, which arrives wrapped; any other is a callback's own.
        OperationCanceledException stopped when stopped.CancellationToken == cancellation &&
            (cancellation.CanBeCanceled || stopped.InnerException is OperationCanceledException) => StopReason.Cancelled,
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
        seconds[(int)phase] += Stopwatch.GetElapsedTime(start).TotalSeconds;
        return result;
    }
}
