using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;
using FastHBSpline.Solutions;

namespace FastHBSpline.Estimation;

/// <summary>Adds up the blocks' integrals for each function and cell, and turns them into indicators.</summary>
internal sealed class ResidualSums(Space space, Workers workers)
{
    private const int H1 = 0, L2 = 1, Scale = 2;

    private readonly LevelVectors inside = new(space, workers);
    private readonly double[] cellInside = new double[space.CellCount], cellFaces = new double[space.CellCount];
    private readonly double[] diameters = new double[space.CellCount], totals = new double[3];
    private LevelVectors? onFaces;

    public void AddCells(Block block, BlockResidual residual)
    {
        inside[block.Level, block.Patch].Add(residual.Functions, residual.Tested);
        totals[H1] += residual.Errors.H1;
        totals[L2] += residual.Errors.L2;
        double volume = 0, diameter = 0, moment = 0;
        foreach ((Run run, int ordinal) in block.Mask.Within(block.Cells))
        {
            int place = block.Cells.Offset(run.Start, run.J, run.K), cell = space.FirstCell(block.Level, block.Patch) + ordinal;
            for (int end = place + run.Along.Count; place < end; place++, cell++)
            {
                // h_Q = √d |Q|^(1/d); on a box it seldom changes from cell to cell.
                if (residual.Volumes[place] != volume)
                    (volume, diameter) = (residual.Volumes[place],
                        Math.Sqrt(space.Dimension) * double.RootN(residual.Volumes[place], space.Dimension));
                (cellInside[cell], diameters[cell]) = (residual.OnCells[place], diameter);
                moment += diameter * diameter * volume;
            }
        }

        totals[Scale] += moment * residual.Magnitude * residual.Magnitude;
    }

    /// <summary>A face counts once for each function, and wholly for each cell beside it.</summary>
    public void AddFaces(Block block, Beyond? far, BlockResidual residual)
    {
        (onFaces ??= new LevelVectors(space, workers))[block.Level, block.Patch].Add(residual.Functions, residual.Tested);
        foreach ((Run run, _) in block.Mask.Within(block.Cells))
        {
            for (long i = run.Start; i < run.End; i++)
            {
                var cell = IndexBox.Of(i, run.J, run.K);
                double integral = residual.OnCells[block.Cells.Offset(i, run.J, run.K)];
                cellFaces[space.CellAround(block.Level, block.Patch, cell)] += integral;
                if (far is not null)
                    cellFaces[space.CellAround(block.Level, far.Block.Patch, far.Opposite(block, cell))] += integral;
            }
        }
    }

    /// <param name="kind">What the indicators belong to.</param>
    /// <param name="hasErrors">Whether the true errors were integrated.</param>
    /// <param name="sumOverRanks">If the blocks were shared out, it replaces an array by its sum over all shares.</param>
    public ErrorEstimate ToEstimate(EstimatorKind kind, bool hasErrors, Action<double[]>? sumOverRanks)
    {
        foreach (double[] partial in (double[][])[cellInside, cellFaces, diameters, totals]) sumOverRanks?.Invoke(partial);

        // E_Q² = h_Q² ∫_Q R² + h_Q ∫_∂Q J².
        double[] cells = new double[space.CellCount];
        for (int cell = 0; cell < cells.Length; cell++)
            cells[cell] = Math.Sqrt(diameters[cell] * ((diameters[cell] * cellInside[cell]) + cellFaces[cell]));
        double[] indicators = kind == EstimatorKind.Cells ? cells : FunctionIndicators(sumOverRanks);
        double total = 0;
        foreach (double indicator in indicators) total += indicator * indicator;
        if (!double.IsFinite(total + totals[H1] + totals[L2]))
            throw new InvalidInputException(
                "The squared residual overflows. Scale the problem so that its solution and source are below 1e150.");
        return new ErrorEstimate(space, kind, indicators, cells, Math.Sqrt(total))
        {
            H1Error = hasErrors ? Math.Sqrt(totals[H1]) : null,
            L2Error = hasErrors ? Math.Sqrt(totals[L2]) : null,
            Scale = Math.Sqrt(totals[Scale]),
        };
    }

    // E_β² = a_β (h² ∫ R² β + h ∫ J² β), where h is the largest h_Q of β's level.
    private double[] FunctionIndicators(Action<double[]>? sumOverRanks)
    {
        double[] squares = inside.Collect(), faces = onFaces?.Collect() ?? new double[space.Dofs],
            weights = LevelVectors.Weights(space, workers);
        for (int level = 0; level < space.Levels; level++)
        {
            double h = 0;
            for (int cell = space.FirstCell(level, 0), end = space.FirstCell(level + 1, 0); cell < end; cell++)
                h = double.MaxNative(h, diameters[cell]);
            for (int dof = space.Numbering.LevelStart(level), end = space.Numbering.LevelStart(level + 1); dof < end; dof++)
                squares[dof] = weights[dof] * h * ((h * squares[dof]) + faces[dof]);
        }

        sumOverRanks?.Invoke(squares);
        foreach (ref double square in squares.AsSpan()) square = Math.Sqrt(Math.Max(square, 0));
        return squares;
    }
}
