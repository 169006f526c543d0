using static FastHBSpline.Native.Arguments;

namespace FastHBSpline.Native;

/// <summary>Assembling, solving and estimating.</summary>
internal static unsafe class SystemExports
{
    [UnmanagedCallersOnly(EntryPoint = "fasthb_assemble")]
    public static Status Assemble(nint context, nint problem, nint space, nint* system) => Call.Make(system, call =>
    {
        (Context with, HostProblem host) = (call.UseContext(context), call.Use<HostProblem>(problem));
        return new HostSystem(with.Assembler.Assemble(host.Problem, call.Use<Space>(space), with.Token), host.File.Options);
    });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_system_get_view")]
    public static Status GetView(nint system, SystemView* view) =>
        Call.Run(call => call.View(system, view, (HostSystem host, Pins pins) => new SystemView(host.System, pins)));

    [UnmanagedCallersOnly(EntryPoint = "fasthb_reassemble")]
    public static Status Reassemble(nint context, nint problem, nint system) => Call.Run(call =>
    {
        (Context with, Problem now) = (call.UseContext(context), call.Use<HostProblem>(problem).Problem);
        Entry entry = call.Enter<HostSystem>(system, alone: true);
        entry.EndView();
        ((HostSystem)entry.Target).Reassemble(now, with);
    });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_solve")]
    public static Status Solve(nint context, nint system, double* load, long rows, nint start,
        nint* solution, SolveReport* report) => Call.Make(solution, call =>
        {
            var host = (HostSystem)call.Enter<HostSystem>(system, alone: true).Target;
            ReadOnlySpan<double> own = host.System.Load.Span;
            ReadOnlySpan<double> chosen = load is null && rows == 0 ? own : Exactly(own.Length, load, rows);
            SolveResult result = host.Solve(chosen, call.UseIfGiven<Solution>(start), call.UseContext(context));
            if (report is not null) *report = host.Report(result);
            return result.Solution;
        });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_solution_from_unknowns")]
    public static Status FromUnknowns(nint system, double* unknowns, long rows, nint* solution) => Call.Make(solution, call =>
    {
        LinearSystem found = call.Use<HostSystem>(system).System;
        return found.ToSolution(Exactly(found.Matrix.Rows, unknowns, rows));
    });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_solution_to_unknowns")]
    public static Status ToUnknowns(nint system, nint solution, double* unknowns, long rows) => Call.Run(call =>
    {
        LinearSystem found = call.Use<HostSystem>(system).System;
        found.ToUnknowns(call.Use<Solution>(solution)).CopyTo(Exactly(found.Matrix.Rows, unknowns, rows));
    });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_estimate_error")]
    public static Status Estimate(nint context, nint system, nint solution, nint* estimate) => Call.Make(estimate, call =>
    {
        (Context with, HostSystem host) = (call.UseContext(context), call.Use<HostSystem>(system));
        return Estimator.Estimate(host.System, call.Use<Solution>(solution), host.Options.Estimator, with.Execution, with.Token);
    });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_estimate_get_view")]
    public static Status GetEstimateView(nint estimate, EstimateView* view) =>
        Call.Run(call => call.View(estimate, view, (ErrorEstimate found, Pins pins) => new EstimateView(found, pins)));
}
