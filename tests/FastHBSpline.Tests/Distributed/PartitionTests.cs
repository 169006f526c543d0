using FastHBSpline.Distributed;
using FastHBSpline.Tests.Solvers;

namespace FastHBSpline.Tests.Distributed;

public sealed class PartitionTests
{
    [Test]
    public void TheCurveVisitsEachCellOnceAndAlwaysStepsToANeighbour([Values(2, 3)] int dimension)
    {
        const int Side = 8;
        double[][] cells = [.. Enumerable.Range(0, (int)Math.Pow(Side, dimension))
            .Select(
                n => new[] { n % Side, n / Side % Side, n / Side / Side }[..dimension].Select(i => (i + 0.5) / Side).ToArray())
            .OrderBy(middle => HilbertCurve.Distance(middle))];
        IEnumerable<double> steps = cells.Zip(cells[1..], (from, to) => from.Zip(to, (a, b) => Math.Abs(a - b)).Sum());
        Assert.That(steps, Is.All.EqualTo(1.0 / Side));
    }

    [Test]
    public void BalancesTheNonzerosAndFindsEveryColumn([Values] Basis basis, [Values] bool patches, [Values(3, 8)] int ranks)
    {
        Space space = patches
            ? Space.Create(Domain.LShape(), new SpaceOptions { Cells = 24, Degree = 3, Basis = basis })
                .RefineBox([(0, 0.4), (0.5, 1)]).RefineBox([(0, 0.3), (0.7, 1)], patch: 2)
            : Systems.Corner(3, 4, options: new SpaceOptions { Cells = 12, Basis = basis });
        using LinearSystem whole = Systems.Assemble(Systems.Poisson(space), space);
        int[] dofs = whole.RowDofs.ToArray(), starts = whole.Matrix.RowStarts.ToArray(), columns = whole.Matrix.Columns.ToArray();
        bool[] free = new bool[space.Dofs];
        foreach (int dof in dofs) free[dof] = true;

        // Each rank estimates some of the costs; the first round collects them.
        double[]? costs = null;
        for (int rank = 0; rank < ranks; rank++)
            _ = new Partition(space, free, rank, ranks,
                part => costs = costs is null ? [.. part] : [.. costs.Zip(part, (a, b) => a + b)]);
        var partition = new Partition(space, free, 0, ranks, part => costs!.CopyTo(part, 0));

        Assert.That(partition.Owners.Select(owner => owner >= 0 && owner < ranks), Is.EqualTo(free));
        for (int rank = 0; rank < ranks; rank++)
        {
            int[] needed = [.. Enumerable.Range(0, dofs.Length).Where(row => partition.Owners[dofs[row]] == rank)
                .SelectMany(row => columns[starts[row]..starts[row + 1]])];
            bool[] held = partition.WithNeighbours(rank);
            Assert.That(needed, Has.Length.EqualTo(columns.Length / ranks).Within(15).Percent);
            Assert.That(needed.Count(column => !held[dofs[column]]), Is.Zero, "columns that are missing");
            if (basis != Basis.Truncated) Assert.That(dofs.Count(dof => held[dof]), Is.EqualTo(needed.Distinct().Count()));
        }
    }
}
