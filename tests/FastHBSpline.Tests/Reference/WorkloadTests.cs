using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.Reference;

/// <summary>The matrices of the speed cases against G+Smo's counts and checksums.</summary>
[Category("Kernel")]
public class WorkloadTests
{
    private static IEnumerable<TestCaseData> Rows =>
        from basis in new[] { "standard", "truncated" }
        from shape in new[] { "cube", "twisted" }
        from mesh in new[] { "uniform", "graded" }
        from degree in "234"
        where basis == "standard" || (mesh == "graded" && degree != '4')
        select new TestCaseData($"{shape}-{mesh}", basis, degree.ToString());

    [Test]
    public void EveryRowIsTested() => Assert.That(
        ReferenceHistory.Table("workloads/gismo.csv").Select(row => new object[] { row["problem"], row["basis"], row["degree"] }),
        Is.EquivalentTo(Rows.Select(row => row.Arguments)));

    [TestCaseSource(nameof(Rows))]
    public void MatrixHasTheChecksums(string problem, string basis, string degree)
    {
        var row = ReferenceHistory.Table("workloads/gismo.csv")
            .Single(row => (row["problem"], row["basis"], row["degree"]) == (problem, basis, degree));
        double Expected(string column) => ReferenceHistory.Number(row[column]);

        // On these meshes the simplified basis is the standard one.
        using var assembler = new Assembler(new Execution { EstimatorBudget = 0 });
        foreach (string name in basis == "standard" && problem.EndsWith("graded", StringComparison.Ordinal)
            ? [basis, "simplified"] : new[] { basis })
        {
            var file = ProblemFile.Load(
                Prerequisites.Shared($"workloads/{problem}.toml"), [$"space.degree={degree}", $"space.basis=\"{name}\""]);
            using LinearSystem system = assembler.Assemble(file.Problem, file.CreateSpace());
            (double trace, double frobenius) = Checksums(system.Matrix);
            Assert.That(system.Space.Dofs, Is.EqualTo(Expected("dofs")));
            Assert.That(system.Matrix.Rows, Is.EqualTo(Expected("rows")));
            if (basis == "standard") Assert.That(system.Matrix.Nonzeros, Is.EqualTo(Expected("nonzeros")));
            Assert.That(trace, Is.EqualTo(Expected("trace")).Within(1e-10 * trace));
            Assert.That(frobenius, Is.EqualTo(Expected("frobenius")).Within(1e-10 * frobenius));
        }
    }

    private static (double Trace, double Frobenius) Checksums(CsrMatrix matrix)
    {
        ReadOnlySpan<int> starts = matrix.RowStarts.Span, columns = matrix.Columns.Span;
        ReadOnlySpan<double> values = matrix.Values.Span;
        double trace = 0, squares = 0;
        for (int row = 0; row < matrix.Rows; row++)
        {
            double rowSquares = 0;
            for (int n = starts[row]; n < starts[row + 1]; n++)
            {
                rowSquares += values[n] * values[n];
                if (columns[n] == row) trace += values[n];
            }

            squares += rowSquares;
        }

        return (trace, Math.Sqrt(squares));
    }
}
