using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Storage;
using FastHBSpline.Tests.Oracle;

namespace FastHBSpline.Tests.Properties;

/// <summary>The assembler against the oracle, on random meshes, maps and coefficients.</summary>
[Parallelizable(ParallelScope.All)]
[Category("Kernel")]
public class AssemblyProperties
{
    /// <summary>Shared, so that each case meets memory that others have left dirty.</summary>
    private readonly Assembler assembler = new();

    private static IEnumerable<int> Seeds => RandomCase.Seeds(72);

    private static IEnumerable<int> FewSeeds => RandomCase.Seeds(36);

    [OneTimeTearDown]
    public void ReleaseMemory() => assembler.Dispose();

    [TestCaseSource(nameof(Seeds))]
    public void SystemIsTheOracles(int seed)
    {
        var random = new Random(seed);
        Twin twin = RandomCase.Create(seed, random);
        using LinearSystem system = assembler.Assemble(RandomProblem.Create(random, twin.Space.Domain), twin.Space);
        OracleAssert.SameSystem(twin, system);
    }

    /// <summary>Constant coefficients on boxes take the path of one-dimensional integrals.</summary>
    [TestCaseSource(nameof(FewSeeds))]
    public void PoissonOnBoxesIsTheOracles(int seed)
    {
        Twin twin = RandomCase.Create(
            seed, new Random(seed + 1000), seed < 18 ? MapKind.Box : MapKind.TurnedBoxes, exactQuadrature: false);
        using LinearSystem system = assembler.Assemble(new Problem(twin.Space.Domain) { Source = "1 + x*y" }, twin.Space);
        OracleAssert.SameSystem(twin, system);
    }

    [TestCaseSource(nameof(FewSeeds))]
    public void MassMatrixIsTheOraclesAndShowsLinearIndependence(int seed)
    {
        Twin twin = RandomCase.Create(seed, new Random(seed + 2000));
        CsrMatrix mass = assembler.AssembleMass(twin.Space);
        OracleAssert.SameMatrix(twin, mass, twin.OracleDofs, ScalarSystem.Mass(twin.Oracle));

        // Scaled to a unit diagonal, it stays positive definite under a shift well above rounding: no combination vanishes.
        var entries = Entries(mass).ToArray();
        double[] scale = [.. entries.Where(entry => entry.Row == entry.Column).Select(entry => 1 / Math.Sqrt(entry.Value))];
        var shifted = new CoordinateStorage<double>(mass.Rows, mass.Rows, entries.Length);
        foreach (var (row, column, value) in entries)
            shifted.At(row, column, row == column ? 1 - 1e-13 : scale[row] * value * scale[column]);
        Assert.DoesNotThrow(() => SparseCholesky.Create(SparseMatrix.OfIndexed(shifted), ColumnOrdering.MinimumDegreeAtPlusA));
    }

    [TestCaseSource(nameof(FewSeeds))]
    public void ReassemblyEqualsAssemblyFromNothing(int seed)
    {
        var random = new Random(seed + 3000);
        Space space = RandomCase.Create(seed, random).Space;
        Problem first = RandomProblem.Create(random, space.Domain), second = RandomProblem.Create(random, space.Domain);
        if (seed % 3 > 0) second = second with { Boundaries = first.Boundaries, Reaction = first.Reaction };
        using var fresh = new Assembler();
        using LinearSystem expected = fresh.Assemble(second, space),
            actual = assembler.Reassemble(assembler.Assemble(first, space), second);
        BitAssert.Same(actual, expected);
    }

    /// <summary>
    /// A full ring of one patch, which is joined to itself; with one cell a span, a function meets itself across the seam.
    /// </summary>
    [Test]
    public void ClosedRingIsTheOracles([Values] Basis basis, [Values(1, 3)] int cells)
    {
        var random = new Random(cells);
        Twin twin = Twin.Create(Domain.AnnulusSector(1, 2, 360), new SpaceOptions { Degree = 3, Cells = cells, Basis = basis })
            .RefineBox((0.1, 0.9), (0, 0.2)).RefineBox((0.4, 1), (0.9, 1)).RefineAtRandom(random, 3, 200);
        Assert.That(twin.Space.Domain.Interfaces, Has.Count.EqualTo(1));
        using LinearSystem system = assembler.Assemble(RandomProblem.Create(random, twin.Space.Domain), twin.Space);
        OracleAssert.SameSystem(twin, system);
    }

    private static IEnumerable<(int Row, int Column, double Value)> Entries(CsrMatrix matrix) =>
        from row in Enumerable.Range(0, matrix.Rows)
        from n in Enumerable.Range(matrix.RowStarts.Span[row], matrix.RowStarts.Span[row + 1] - matrix.RowStarts.Span[row])
        select (row, matrix.Columns.Span[n], matrix.Values.Span[n]);
}
