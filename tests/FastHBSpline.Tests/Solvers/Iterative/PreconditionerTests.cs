using FastHBSpline.Numerics;
using FastHBSpline.Solvers.Iterative;

namespace FastHBSpline.Tests.Solvers.Iterative;

[Category("Kernel")]
internal sealed unsafe class PreconditionerTests
{
    private static readonly Workers Serial = new(1, default);

    [Test]
    public void TheAnswerIsTheSameForEveryThreadCount([Values(2, 3)] int dimension, [Values] bool advection)
    {
        Space space = Cases.Ragged(Cases.Box(dimension), new SpaceOptions { Cells = dimension == 2 ? 110 : 10 }, 2);
        using LinearSystem system = Systems.Assemble(Systems.Poisson(space, advection), space);
        double[][] answers = [.. new[] { 1, 2, 5 }.Select(threads =>
            LinearSolver.Solve(system, Cases.Options,
                execution: new Execution { Threads = threads }).Solution.Coefficients.ToArray())];
        Assert.That(answers.Skip(1).Select(answer => answer.SequenceEqual(answers[0])), Is.All.True);
    }

    /// <summary>The truncated functions are known from the space of the same mesh in the truncated basis.</summary>
    [Test]
    public void TruncationTurnsTheMatrixIntoThatOfTheTruncatedBasis([Values(2, 3)] int dimension, [Values] bool patches)
    {
        Domain domain = !patches ? Cases.Box(dimension) : dimension == 2 ? Domain.LShape() : Domain.FicheraCorner();
        Space Mesh(Basis basis) =>
            Cases.Ragged(domain, new SpaceOptions { Degree = 5 - dimension, Cells = 4, Basis = basis }, 6 - dimension,
                radius: 0.7, centre: 0.1);
        Space standard = Mesh(Basis.Standard), truncated = Mesh(Basis.Truncated);
        using LinearSystem first = Systems.Assemble(Systems.Poisson(standard), standard),
            second = Systems.Assemble(first.Problem, truncated);
        int rows = first.Matrix.Rows;
        int[] rowOfDof = [.. Enumerable.Repeat(-1, standard.Dofs)];
        for (int row = 0; row < rows; row++) rowOfDof[first.RowDofs.Span[row]] = row;

        using var pool = new Pool(1, isLarge: false);
        Combinations t = Truncation.Of(standard, rowOfDof, rows, pool, Serial)!.Value;
        var product = new SparseRows(rows, rows, pool);
        Galerkin.Multiply(SparseRows.View(first.Matrix, pool), t, [.. Enumerable.Range(0, rows)], new double[rows], product, pool,
            Serial);

        double[] x = Noise(rows, 1), found = new double[rows], expected = Cases.Product(second.Matrix, x);
        fixed (double* source = x, target = found) product.Multiply(source, target, Serial);
        Assert.That(found, Is.EqualTo(expected).Within(1e-12));
    }

    [Test]
    public void IsSymmetricAndPositiveOnAnySubsetOfRowsInAnyOrder()
    {
        Space space = Cases.Ragged(Cases.Box(2), new SpaceOptions { Degree = 3, Cells = 50 }, 2);
        using LinearSystem system = Systems.Assemble(Systems.Poisson(space), space);
        var random = new Random(3);
        int[] rows = [.. Enumerable.Range(0, system.Matrix.Rows).Where(_ => random.NextDouble() < 0.8)];
        random.Shuffle(rows);
        using var preconditioner = Preconditioner.Create(
            Submatrix(system.Matrix, rows), space, Array.ConvertAll(rows, row => system.RowDofs.Span[row]), Execution.Default,
                default);

        double[] x = Noise(rows.Length, 1), y = Noise(rows.Length, 2), bx = Apply(preconditioner, x),
            by = Apply(preconditioner, y);
        Assert.That(Cases.Dot(x, bx), Is.Positive);
        Assert.That(Cases.Dot(y, bx), Is.EqualTo(Cases.Dot(x, by)).Within(1e-12 * Cases.Dot(x, bx)));
    }

    [Test]
    public void OneBlockIsTheInverseInSinglePrecision([Values(1, 2, 5, 9)] int cells, [Values] bool advection)
    {
        Space space = Space.Create(Cases.Box(2), new SpaceOptions { Cells = cells });
        using LinearSystem system = Systems.Assemble(Systems.Poisson(space, advection), space);
        int rows = system.Matrix.Rows;
        using var pool = new Pool(1, isLarge: false);
        var matrix = ScaledMatrix.Of(SparseRows.View(system.Matrix, pool), !advection, Serial);
        var inverse = new BlockInverse(matrix, null, Blocks.FromOwners(new int[rows], 1), _ => 0, pool, Serial);

        double[] x = Noise(rows, 1), found = Cases.Product(system.Matrix, x);
        fixed (double* vector = found) inverse.Apply(vector, vector, Serial);
        Assert.That(found, Is.EqualTo(x).Within(1e-6));
    }

    private static double[] Noise(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
    }

    private static double[] Apply(Preconditioner preconditioner, double[] r)
    {
        double[] z = new double[r.Length];
        fixed (double* source = r, target = z) preconditioner.Apply(source, target, Serial);
        return z;
    }

    private static CsrMatrix Submatrix(CsrMatrix matrix, int[] rows)
    {
        Dictionary<int, int> places = rows.Index().ToDictionary(row => row.Item, row => row.Index);
        List<int> starts = [0], columns = [];
        List<double> values = [];
        foreach (int row in rows)
        {
            for (int k = matrix.RowStarts.Span[row]; k < matrix.RowStarts.Span[row + 1]; k++)
            {
                if (!places.TryGetValue(matrix.Columns.Span[k], out int column)) continue;
                columns.Add(column);
                values.Add(matrix.Values.Span[k]);
            }

            starts.Add(columns.Count);
        }

        return new CsrMatrix(Pinned(starts), Pinned(columns), Pinned(values), isSymmetric: true);
    }

    private static T[] Pinned<T>(List<T> items)
    {
        T[] array = GC.AllocateArray<T>(items.Count, pinned: true);
        items.CopyTo(array);
        return array;
    }
}
