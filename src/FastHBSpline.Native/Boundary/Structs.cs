namespace FastHBSpline.Native;

// The structs of fasthb.h that the library fills, field for field. tests/native/interface_test.c reads every field from C.

/// <summary><c>fasthb_csr</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct CsrView(SparseMatrix matrix, Pins pins)
{
    public readonly long Rows = matrix.RowStarts.Length - 1, Columns = matrix.Columns, Nonzeros = matrix.Values.Length;
    public readonly int* RowStarts = pins.Add(matrix.RowStarts), ColumnIndices = pins.Add(matrix.ColumnIndices);
    public readonly double* Values = pins.Add(matrix.Values);
}

/// <summary><c>fasthb_system_view</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct SystemView(LinearSystem system, Pins pins)
{
    public readonly CsrView Matrix = new(SparseMatrix.Of(system.Matrix), pins);
    public readonly double* Load = pins.Add(system.Load);
    public readonly int* RowDofs = pins.Add(system.RowDofs);
    public readonly int IsSymmetric = system.Matrix.IsSymmetric ? 1 : 0;
}

/// <summary><c>fasthb_matrix_view</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct MatrixView(SparseMatrix matrix, Pins pins)
{
    public readonly CsrView Matrix = new(matrix, pins);
    public readonly double* Gradients = pins.Add(matrix.Gradients);
}

/// <summary><c>fasthb_estimate_view</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct EstimateView(ErrorEstimate estimate, Pins pins)
{
    public readonly double Estimator = estimate.Total;
    public readonly double H1Error = estimate.H1Error ?? double.NaN, L2Error = estimate.L2Error ?? double.NaN;
    public readonly double* Indicators = pins.Add(estimate.Indicators), CellIndicators = pins.Add(estimate.CellIndicators);
    public readonly long IndicatorCount = estimate.Indicators.Length, CellCount = estimate.CellIndicators.Length;
}

/// <summary><c>fasthb_solve_report</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct SolveReport(SolveResult result, Pins pins)
{
    public readonly byte* Solver = pins.Add(result.Solver), Warnings = pins.AddLines(result.Warnings);
    public readonly long Iterations = result.Iterations;
    public readonly double Residual = result.Residual;
}

/// <summary><c>fasthb_step</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct StepRow(StepRecord record)
{
    public readonly long Step = record.Step, Levels = record.Levels, Cells = record.Cells, Dofs = record.Dofs;
    public readonly long Nonzeros = record.Nonzeros, Marked = record.Marked, Iterations = record.Iterations;
    public readonly double H1Error = record.H1Error ?? double.NaN, L2Error = record.L2Error ?? double.NaN;
    public readonly double Estimator = record.Estimator;
    public readonly double Refine = record.Seconds.Refine, Assemble = record.Seconds.Assemble, Solve = record.Seconds.Solve;
    public readonly double Estimate = record.Seconds.Estimate, Mark = record.Seconds.Mark;
}

/// <summary><c>fasthb_run_view</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct RunView(AdaptiveResult result, Pins pins)
{
    public readonly StepRow* Steps = pins.Add<StepRow>(result.History.Select(record => new StepRow(record)).ToArray());
    public readonly long StepCount = result.History.Count;
    public readonly byte* Message = pins.Add(result.Message), Warnings = pins.AddLines(result.Warnings);
    public readonly StopReason StopReason = result.StopReason;
}

/// <summary><c>fasthb_space_info</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly struct SpaceInfo(Space space)
{
    public readonly long Dimension = space.Dimension, Levels = space.Levels, Cells = space.CellCount, Dofs = space.Dofs;
}

/// <summary><c>fasthb_cell</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct CellBox
{
    public int Patch, Level;
    public fixed double Min[3], Max[3];

    public static CellBox Of(Space space, Cell cell)
    {
        var box = new CellBox { Patch = cell.Patch, Level = cell.Level };
        IReadOnlyList<(double Min, double Max)> ranges = space.ParametricBox(cell);
        for (int d = 0; d < ranges.Count; d++) (box.Min[d], box.Max[d]) = ranges[d];
        return box;
    }
}
