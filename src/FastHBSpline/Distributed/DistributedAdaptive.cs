using FastHBSpline.Adaptivity;
using FastHBSpline.Distributed;

namespace FastHBSpline;

/// <summary>
/// <see cref="Adaptive"/> across MPI ranks, with PETSc as the solver. Every rank makes the same call and gets the same result,
/// with the whole solution. <see cref="AdaptiveOptions.OnStep"/> and the progress reports run on every rank.
/// An error or a cancellation on one rank ends the run on all of them, in the same way.
/// </summary>
public static class DistributedAdaptive
{
    /// <summary>Solves a problem, starting from a space on its domain.</summary>
    public static AdaptiveResult Solve(Communicator communicator, Problem problem, Space space, AdaptiveOptions? options = null,
        IProgress<AdaptiveProgress>? progress = null, CancellationToken cancellation = default) =>
        With(communicator, options ?? new AdaptiveOptions(), progress, loop =>
        {
            ArgumentNullException.ThrowIfNull(problem);
            ArgumentNullException.ThrowIfNull(space);
            return loop.Run(problem, space);
        }, cancellation);

    /// <summary>Goes on from a whole step, which may have been computed on any number of ranks.</summary>
    public static AdaptiveResult Resume(Communicator communicator, AdaptiveState state, AdaptiveOptions? options = null,
        IProgress<AdaptiveProgress>? progress = null, CancellationToken cancellation = default) =>
        With(communicator, options ?? new AdaptiveOptions(), progress, loop =>
        {
            ArgumentNullException.ThrowIfNull(state);
            if (state.History.Count == 0 || state.Estimate.Space != state.Solution.Space)
                throw new ArgumentException("The state needs a history, and an estimate on its solution's space.", nameof(state));
            return loop.Resume(state);
        }, cancellation);

    private static AdaptiveResult With(Communicator communicator, AdaptiveOptions options, IProgress<AdaptiveProgress>? progress,
        Func<AdaptiveLoop, AdaptiveResult> run, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(communicator);
        using var stages = new DistributedStages(communicator.Ranks, options, cancellation);
        return stages.Together(() =>
        {
            options.Validate();
            if (options.Solver is not { Backend: Backend.Petsc or Backend.Auto, Custom: null })
            {
                throw new InvalidInputException("only the back end \"petsc\" is distributed; choose it, or run in one process.")
                { Key = "solver.backend" };
            }

            AdaptiveResult result = run(new AdaptiveLoop(options, stages, progress, cancellation));
            return communicator.IsBroken ? throw new SolverException(SolverFailure.BackendError, result.Message) : result;
        });
    }
}
