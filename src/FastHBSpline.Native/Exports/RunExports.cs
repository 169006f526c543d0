namespace FastHBSpline.Native;

/// <summary>The whole adaptive loop.</summary>
internal static unsafe class RunExports
{
    [UnmanagedCallersOnly(EntryPoint = "fasthb_adapt")]
    public static Status Adapt(nint context, nint problem, nint first, HostObserver* observer, nint* run) =>
        Call.Make(run, call =>
        {
            HostProblem host = call.Use<HostProblem>(problem);
            return Observe(call.UseContext(context), host, observer, (options, progress, token) => Adaptive.Solve(
                host.Problem, call.UseIfGiven<Space>(first) ?? host.File.CreateSpace(cancellation: token), options,
                    progress, token));
        });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_resume")]
    public static Status Resume(nint context, nint problem, byte* path, HostObserver* observer, nint* run) =>
        Call.Make(run, call =>
        {
            HostProblem host = call.Use<HostProblem>(problem);
            SavedRun saved = SavedRun.Load(Arguments.Utf8(path), host.Problem);
            saved.CheckMatches(host.Problem, host.File.SpaceOptions);
            return Observe(call.UseContext(context), host, observer,
                (options, progress, token) => Adaptive.Resume(saved.State, options, progress, token));
        });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_run_get_view")]
    public static Status GetView(nint run, RunView* view) =>
        Call.Run(call => call.View(run, view, (Run found, Pins pins) => new RunView(found.Result, pins)));

    [UnmanagedCallersOnly(EntryPoint = "fasthb_run_get_solution")]
    public static Status GetSolution(nint run, nint* solution) => Call.Make(solution, call => call.Use<Run>(run).Result.Solution);

    [UnmanagedCallersOnly(EntryPoint = "fasthb_run_get_estimate")]
    public static Status GetEstimate(nint run, nint* estimate) =>
        Call.Make(estimate, call => call.Use<Run>(run).Result.Last.Estimate);

    [UnmanagedCallersOnly(EntryPoint = "fasthb_run_save")]
    public static Status Save(nint run, byte* path) => Call.Run(call =>
    {
        (AdaptiveResult result, AdaptiveOptions options) = call.Use<Run>(run);
        SavedRun.Save(Arguments.Utf8(path), result.Last, options);
    });

    private static Run Observe(Context context, HostProblem problem, HostObserver* host,
        Func<AdaptiveOptions, IProgress<AdaptiveProgress>, CancellationToken, AdaptiveResult> loop)
    {
        using var observer = new Observer(host is null ? default : *host, context.Token);
        AdaptiveOptions options = problem.File.Options;
        AdaptiveOptions observed = options with { Execution = context.Execution, OnStep = observer.OnStep };
        return new Run(loop(observed, observer, observer.Token), options);
    }
}
