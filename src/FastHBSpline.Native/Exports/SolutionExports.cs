using static FastHBSpline.Native.Arguments;

namespace FastHBSpline.Native;

/// <summary>Solutions, and what can be asked of them.</summary>
internal static unsafe class SolutionExports
{
    [UnmanagedCallersOnly(EntryPoint = "fasthb_solution_create")]
    public static Status Create(nint space, double* coefficients, long dofs, nint* solution) => Call.Make(solution, call =>
    {
        Space found = call.Use<Space>(space);
        return new Solution(found, Exactly(found.Dofs, coefficients, dofs));
    });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_solution_get_coefficients")]
    public static Status GetCoefficients(nint solution, double* coefficients, long dofs) => Call.Run(call =>
    {
        Solution found = call.Use<Solution>(solution);
        found.Coefficients.Span.CopyTo(Exactly(found.Space.Dofs, coefficients, dofs));
    });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_solution_get_space")]
    public static Status GetSpace(nint solution, nint* space) => Call.Make(space, call => call.Use<Solution>(solution).Space);

    [UnmanagedCallersOnly(EntryPoint = "fasthb_transfer")]
    public static Status Transfer(nint context, nint solution, nint finer, nint* transferred) => Call.Make(transferred, call =>
        call.Use<Solution>(solution).TransferTo(call.Use<Space>(finer), call.UseContext(context).Execution));

    [UnmanagedCallersOnly(EntryPoint = "fasthb_evaluate")]
    public static Status Evaluate(nint context, nint solution, double* points, long count, int dimension,
        double* values, double* gradients) => Call.Run(call =>
        {
            (Context with, Solution found) = (call.UseContext(context), call.Use<Solution>(solution));
            Span<double> at = Points(found.Space, points, count, dimension);
            found.Evaluate(at, Span(values, count), gradients is null ? [] : Span(gradients, at.Length),
                with.Execution, with.Token);
        });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_integrate")]
    public static Status Integrate(nint context, nint solution, byte* integrand, double* integral) => Call.Run(call =>
    {
        *NotNull(integral) = double.NaN;
        (Context with, Solution found) = (call.UseContext(context), call.Use<Solution>(solution));
        *integral = found.Integrate(Integrand.Parse(Utf8(integrand), found.Space.Dimension), with.Execution, with.Token);
    });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_write_vtk")]
    public static Status WriteVtk(nint context, nint solution, nint estimate, byte* path) => Call.Run(call =>
    {
        Context with = call.UseContext(context);
        VtkFile.Write(Utf8(path), call.Use<Solution>(solution), null, call.UseIfGiven<ErrorEstimate>(estimate),
            with.Execution, with.Token);
    });
}
