using FastHBSpline.Tests.Oracle;

namespace FastHBSpline.Tests.Properties;

/// <summary>
/// Compares the kernels with the oracle entry by entry, each on its own scale, so that fine levels count as much as coarse.
/// </summary>
internal static class OracleAssert
{
    private const double Tolerance = 1e-12;

    public static void SameSystem(Twin twin, LinearSystem system)
    {
        var oracle = new ScalarSystem(system.Problem, twin.Oracle);
        int[] dofs = [.. system.RowDofs.ToArray().Select(dof => twin.OracleDofs[dof])];
        Assert.That(dofs.Order().SequenceEqual(oracle.FreeDofs), "The free DOFs differ.");
        SameMatrix(twin, system.Matrix, dofs, oracle);

        // The projection can be ill-conditioned, so its equations are checked rather than its solution.
        double[] boundary = twin.ToOracle(system.ToSolution(new double[dofs.Length]).Coefficients);
        double largest = boundary.Max(Math.Abs);
        foreach (int dof in Enumerable.Range(0, twin.Space.Dofs).Except(dofs))
            Close(0, oracle.Projection!.LiftedLoad(dof, boundary), Size(oracle.Projection, dof, _ => largest),
                () => $"Projection at {Name(twin, dof)}");
        foreach (var (dof, load) in dofs.Zip(system.Load.ToArray()))
        {
            double size = Size(oracle, dof, column => Math.Abs(boundary[column]));
            Close(load, oracle.LiftedLoad(dof, boundary), size, () => $"Load of {Name(twin, dof)}");
        }

        static double Size(ScalarSystem of, int dof, Func<int, double> value) =>
            of.LoadSize[dof] + of.Matrix[dof].Sum(entry => EntrySize(of, dof, entry.Key) * value(entry.Key));
    }

    /// <summary>Row and column n of the matrix belong to the oracle's DOF <c>dofs[n]</c>.</summary>
    public static void SameMatrix(Twin twin, CsrMatrix matrix, int[] dofs, ScalarSystem oracle)
    {
        HashSet<int> included = [.. dofs];
        Assert.That(matrix.Rows, Is.EqualTo(dofs.Length));
        for (int row = 0; row < dofs.Length; row++)
        {
            int dof = dofs[row];
            Range range = matrix.RowStarts.Span[row]..matrix.RowStarts.Span[row + 1];
            int[] columns = matrix.Columns[range].ToArray();
            if (!columns.SequenceEqual(columns.Distinct().Order())) Assert.Fail($"The columns of row {row} do not ascend.");
            var stored = columns.Zip(matrix.Values[range].ToArray())
                .ToDictionary(entry => dofs[entry.First], entry => entry.Second);
            int[] overlapping = [.. oracle.Matrix[dof].Keys.Where(included.Contains)];

            // Truncation shrinks supports, and the pattern need not follow that exactly.
            if (twin.Space.Options.Basis != Basis.Truncated && !overlapping.ToHashSet().SetEquals(stored.Keys))
                Assert.Fail($"The row of {Name(twin, dof)} has {stored.Count} entries, not {overlapping.Length}.");
            foreach (int other in overlapping.Union(stored.Keys))
                Close(stored.GetValueOrDefault(other), oracle.Matrix[dof].GetValueOrDefault(other), EntrySize(oracle, dof, other),
                    () => $"Entry of {Name(twin, dof)} and {Name(twin, other)}");
        }
    }

    public static void SameEstimates(Twin twin, LinearSystem system, Solution solution, bool jumps = true)
    {
        var oracle = new ScalarEstimate(system.Problem, twin.Oracle, twin.ToOracle(solution.Coefficients), jumps);
        foreach (EstimatorKind kind in Enum.GetValues<EstimatorKind>())
        {
            ErrorEstimate estimate = Estimator.Estimate(system, solution, new EstimatorOptions { Kind = kind, Jumps = jumps });
            double total = ScalarEstimate.Total(oracle.Indicators(kind));
            SameIndicators(estimate.CellIndicators.ToArray(), oracle.ByCell, twin.Oracle.Cells);
            if (kind == EstimatorKind.Cells) SameIndicators(estimate.Indicators.ToArray(), oracle.ByCell, twin.Oracle.Cells);
            else SameIndicators(twin.ToOracle(estimate.Indicators), oracle.ByFunction, twin.Oracle.Functions);
            Close(estimate.Total, total, total, () => $"The estimator by {kind}");
            Assert.That(estimate.H1Error.HasValue, Is.EqualTo(oracle.H1Error.HasValue));
            Close(estimate.H1Error ?? 0, oracle.H1Error ?? 0, oracle.H1Error ?? 0, () => "The H1 error");
            Close(estimate.L2Error ?? 0, oracle.L2Error ?? 0, oracle.L2Error ?? 0, () => "The L2 error");
        }
    }

    private static void SameIndicators(double[] actual, double[] expected, IReadOnlyList<Place> places)
    {
        Assert.That(actual, Has.Length.EqualTo(expected.Length));
        double total = ScalarEstimate.Total(expected);
        for (int n = 0; n < expected.Length; n++) Close(actual[n], expected[n], total, () => $"The indicator of {places[n]}");
    }

    private static double EntrySize(ScalarSystem system, int i, int j) =>
        Math.Sqrt(Math.Abs(system.Matrix[i][i] * system.Matrix[j][j]));

    private static Place Name(Twin twin, int oracleDof) => twin.Oracle.Functions[oracleDof];

    private static void Close(double actual, double expected, double scale, Func<string> what)
    {
        if (!(Math.Abs(actual - expected) <= Tolerance * scale))
            Assert.Fail($"{what()} is {actual}, not {expected}: off by {Math.Abs(actual - expected) / scale:0.0e0} relative.");
    }
}
