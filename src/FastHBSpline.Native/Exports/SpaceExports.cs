using static FastHBSpline.Native.Arguments;

namespace FastHBSpline.Native;

/// <summary>Spaces, their refinement and their matrices.</summary>
internal static unsafe class SpaceExports
{
    [UnmanagedCallersOnly(EntryPoint = "fasthb_space_create")]
    public static Status Create(nint problem, nint* space) =>
        Call.Make(space, call => call.Use<HostProblem>(problem).File.CreateSpace());

    [UnmanagedCallersOnly(EntryPoint = "fasthb_space_get_info")]
    public static Status GetInfo(nint space, SpaceInfo* info) =>
        Call.Run(call => call.View(space, info, (Space found, Pins _) => new SpaceInfo(found)));

    [UnmanagedCallersOnly(EntryPoint = "fasthb_space_get_cells")]
    public static Status GetCells(nint space, CellBox* cells, long count) => Call.Run(call =>
    {
        Space found = call.Use<Space>(space);
        Span<CellBox> boxes = Exactly(found.CellCount, cells, count);
        foreach ((int n, Cell cell) in found.Cells.Index()) boxes[n] = CellBox.Of(found, cell);
    });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_refine")]
    public static Status Refine(nint problem, nint estimate, nint* finer) => Call.Make(finer, call =>
    {
        AdaptiveOptions options = call.Use<HostProblem>(problem).File.Options;
        Marks marks = call.Use<ErrorEstimate>(estimate).Mark(options.Marking, options.Theta);
        return marks.Space.Refine(marks, options.Admissibility);
    });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_refine_cells")]
    public static Status RefineCells(nint space, int* cells, long count, int admissibility, nint* finer) =>
        Call.Make(finer, call =>
        {
            Space found = call.Use<Space>(space);
            return found.Refine(Marks.OfCells(found, Span(cells, count).ToArray()), admissibility == 0 ? null : admissibility);
        });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_assemble_mass")]
    public static Status AssembleMass(nint context, nint space, nint* matrix) => Call.Make(matrix, call =>
    {
        Context with = call.UseContext(context);
        return SparseMatrix.Of(with.Assembler.AssembleMass(call.Use<Space>(space), with.Token));
    });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_evaluate_basis")]
    public static Status EvaluateBasis(nint context, nint space, double* points, long count, int dimension, nint* matrix) =>
        Call.Make(matrix, call =>
        {
            (Context with, Space found) = (call.UseContext(context), call.Use<Space>(space));
            BasisValues basis = found.EvaluateBasis(Points(found, points, count, dimension), with.Execution, with.Token);
            return SparseMatrix.Of(basis, found);
        });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_matrix_get_view")]
    public static Status GetView(nint matrix, MatrixView* view) =>
        Call.Run(call => call.View(matrix, view, (SparseMatrix found, Pins pins) => new MatrixView(found, pins)));
}
