using FastHBSpline.Tests.Oracle;

namespace FastHBSpline.Tests.Properties;

/// <summary>Meshes and bases after random refinements.</summary>
[Parallelizable(ParallelScope.All)]
public class SpaceProperties
{
    private static IEnumerable<int> Seeds => RandomCase.Seeds(108);

    [TestCaseSource(nameof(Seeds))]
    public void CellsAndFunctionsAreTheOracles(int seed)
    {
        for (Twin? twin = RandomCase.Create(seed, new Random(seed)); twin is not null; twin = twin.Coarser)
        {
            var cells = twin.Space.Cells.Select(
                cell => new Place(cell.Patch - 1, cell.Level, (int)cell.I, (int)cell.J, (int)cell.K));
            Assert.That(cells.SequenceEqual(twin.Oracle.Cells), "The cells differ.");
            Assert.That(twin.Space.Levels, Is.EqualTo(twin.Oracle.Levels));
            Assert.That(twin.OracleDofs.Order(), Is.EqualTo(Enumerable.Range(0, twin.Oracle.Dofs)));
        }
    }

    [TestCaseSource(nameof(Seeds))]
    [Category("Kernel")]
    public void RefinementKeepsEveryFunction(int seed)
    {
        var random = new Random(seed);
        Twin fine = RandomCase.Create(seed, random), coarse = fine.Coarser ?? fine;
        while (coarse.Coarser is not null && random.Next(2) == 0) coarse = coarse.Coarser;
        Solution before = coarse.RandomFunction(random), after = before.TransferTo(fine.Space);
        foreach (Place cell in random.GetItems(fine.Oracle.Cells, 30))
        {
            Vec point = Inside(fine, cell, random);
            Assert.That(fine.Value(after, cell, point), Is.EqualTo(coarse.Value(before, cell, point)).Within(1e-12));
        }
    }

    /// <summary>The weights a_β are by definition what the function 1 of level 0 becomes.</summary>
    [TestCaseSource(nameof(Seeds))]
    public void WeightedFunctionsSumToOne(int seed)
    {
        var random = new Random(seed);
        Twin twin = RandomCase.Create(seed, random);
        Space first = Space.Create(twin.Space.Domain, twin.Space.Options);
        Solution one = new Solution(first, [.. Enumerable.Repeat(1.0, first.Dofs)]).TransferTo(twin.Space);

        Assert.That(one.Coefficients.ToArray(), Is.EqualTo(twin.OracleDofs.Select(twin.Oracle.Weight)).Within(1e-12));
        if (first.Options.Basis == Basis.Simplified) Assert.That(one.Coefficients.ToArray(), Is.All.Positive);
        foreach (Place cell in random.GetItems(twin.Oracle.Cells, 10))
            Assert.That(twin.Value(one, cell, Inside(twin, cell, random)), Is.EqualTo(1).Within(1e-12));
    }

    /// <summary>What the closure is for: on no cell do functions of more than m levels act.</summary>
    [Test]
    public void AdmissibleMeshesMixFewLevels(
        [Values(Basis.Standard, Basis.Truncated)] Basis basis, [Values(2, 3)] int m, [Range(1, 3)] int degree)
    {
        var random = new Random(degree);
        var twin = Twin.Create(Domain.LShape(), new SpaceOptions { Degree = degree, Cells = 3, Basis = basis });
        for (int step = 0; step < 7; step++)
            twin = twin.RefineCells([(int)twin.Space.CellCount - 1 - random.Next(4), random.Next((int)twin.Space.CellCount)], m);

        Assert.That(twin.Space.Levels, Is.GreaterThan(m + 1));
        Assert.That(twin.Space.CellCount, Is.EqualTo(twin.Oracle.Cells.Length));
        foreach (Place cell in twin.Oracle.Cells)
            Assert.That(new CellBasis(twin.Oracle, cell).Dofs.Min(dof => twin.Oracle.Functions[dof].Level),
                Is.GreaterThan(cell.Level - m));
    }

    private static Vec Inside(Twin twin, Place cell, Random random) =>
        Vec.Of(k => random.Between(twin.Oracle.Grids.Axis(cell, k).Start(cell[k]), twin.Oracle.Grids.Axis(cell, k).End(cell[k])));
}
