using FastHBSpline.Adaptivity;

namespace FastHBSpline;

/// <summary>
/// The whole adaptive method. A resource limit, a solver's failure or a cancellation in the first step is thrown; in a later
/// one it ends the run, which returns the last whole step and says why.
/// </summary>
public static class Adaptive
{
    /// <summary>Solves a problem, starting from a space on its domain.</summary>
    public static AdaptiveResult Solve(
        Problem problem, Space space, AdaptiveOptions? options = null, IProgress<AdaptiveProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(space);
        return With(options, progress, loop => loop.Run(problem, space), cancellation);
    }

    /// <summary>Goes on from a whole step. With the same options, the history is the one that an unbroken run gives.</summary>
    public static AdaptiveResult Resume(
        AdaptiveState state, AdaptiveOptions? options = null, IProgress<AdaptiveProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(state);
        if (state.History.Count == 0 || state.Estimate.Space != state.Solution.Space)
            throw new ArgumentException("The state needs a history, and an estimate on its solution's space.", nameof(state));
        return With(options, progress, loop => loop.Resume(state), cancellation);
    }

    private static AdaptiveResult With(
        AdaptiveOptions? options, IProgress<AdaptiveProgress>? progress, Func<AdaptiveLoop, AdaptiveResult> run,
        CancellationToken cancellation)
    {
        (options ??= new AdaptiveOptions()).Validate();
        using var stages = new LocalStages(options, cancellation);
        return run(new AdaptiveLoop(options, stages, progress, cancellation));
    }
}
