using System.Globalization;
using System.Text;
using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.ProblemFiles;

public class ReadingTests
{
    private const string Clean = """
        # Größe
        [domain]
        box = [[-1, 0.5], [0, 2]]

        [equation]
        diffusion = 1.0e-3
        source = "sin(pi*x) - 1.0e-3"

        [[boundary]]
        sides = [1, 2]
        dirichlet = -2

        [space]
        degree = [2, 3]
        basis = "simplified"

        [[boundary]]
        sides = [4]
        robin = { alpha = 2, value = "y" }

        [adapt]
        marking = "uniform"
        jumps = false
        max_dofs = 1000
        """;

    private string folder = "";

    [SetUp]
    public void CreateFolder() => folder = Directory.CreateTempSubdirectory("fasthb é ").FullName;

    [TearDown]
    public void DeleteFolder() => Directory.Delete(folder, recursive: true);

    [TestCaseSource(nameof(Spellings))]
    public void EverySpellingReadsAlike(byte[] bytes)
    {
        string path = Path.Combine(folder, "problème.toml");
        File.WriteAllBytes(path, bytes);
        foreach (string culture in (string[])["en-US", "de-DE", "tr-TR"])
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            ProblemFile file = ProblemFile.Load(path);
            Problem problem = file.Problem;

            Assert.That(problem.Domain.Patches[0].ControlPoints.ToArray(), Is.EqualTo(new[] { -1, 0, 0.5, 0, -1, 2, 0.5, 2 }));
            Assert.That(problem.Diffusion.Rows[0][0].ConstantValue, Is.EqualTo(1e-3));
            Assert.That(problem.Source!.Evaluate(0.5, 0), Is.EqualTo(0.999));
            Assert.That(
                problem.Boundaries.Select(condition => (condition.Kind, condition.Sides[^1], condition.Value!.Evaluate(0, 3))),
                Is.EqualTo(new[] { (BoundaryKind.Dirichlet, 2, -2.0), (BoundaryKind.Robin, 4, 3.0) }));
            Assert.That((file.SpaceOptions.Degree[0], file.SpaceOptions.Degree[1]), Is.EqualTo((2, 3)));
            Assert.That((file.Options.Marking, file.Options.Estimator.Jumps, file.Options.MaxDofs),
                Is.EqualTo((Marking.Uniform, false, 1000)));
        }
    }

    [Test]
    public void AGeometryFileIsRelativeToTheProblemFile()
    {
        string geometry = Path.Combine(Directory.CreateDirectory(Path.Combine(folder, "géométrie")).FullName, "l.txt");
        string path = Path.Combine(folder, "a.toml");
        File.WriteAllText(geometry, Geometry.GeometryText.Write(Domain.LShape(), "GeoPDEs"));
        File.WriteAllText(path, @"domain.file = 'géométrie\l.txt'");
        ProblemFile file = ProblemFile.Load(path);
        Assert.That(file.Problem.Domain.Patches, Has.Count.EqualTo(3));
        Assert.That(file.InputPaths, Is.EqualTo(new[] { path, geometry }));

        File.WriteAllText(geometry, "2 2 1 0 0\nPATCH\n1 one\n");
        var error = Assert.Throws<InvalidInputException>(() => ProblemFile.Load(path))!;
        Assert.That((error.File, error.Line), Is.EqualTo((geometry, 3)));
    }

    [Test]
    public void SettingsOverrideAddAndRemove()
    {
        ProblemFile file = ProblemFile.Parse(Clean, settings:
        [
            "space.degree=1", "Space.Degree = [4, 5]", "solver.backend=csparse", "equation.source=2*x", "equation.reaction=\"y\"",
            "adapt.max_dofs=", "adapt.tolerance=1D-4", "boundary.2.neumann=7", "boundary[3].sides=3", "boundary[3].dirichlet=1",
            "domain.shape=disc", "domain.radius=pi",
        ]);

        Assert.That((file.SpaceOptions.Degree[0], file.SpaceOptions.Degree[1], file.Options.Solver.Backend),
            Is.EqualTo((4, 5, Backend.CSparse)));
        Assert.That((file.Problem.Source!.Text, file.Problem.Reaction.Text), Is.EqualTo(("2*x", "y")));
        Assert.That((file.Options.MaxDofs, file.Options.Tolerance), Is.EqualTo(((int?)null, 1e-4)));
        Assert.That(file.Problem.Boundaries.Select(condition => condition.Value!.ConstantValue), Is.EqualTo(new[] { -2, 7, 1 }));
        Assert.That(file.Problem.Domain.Inspect().Volume, Is.EqualTo(Math.Pow(Math.PI, 3)).Within(1e-6));
    }

    [Test]
    public void ScalarsAndTensorsMayAlternateByPatch()
    {
        Problem problem = ProblemFile.Parse("""
            domain.shape = "lshape"
            equation.diffusion.per_patch = [1, 100, [[2, 1], [1, 3]]]
            equation.advection.per_patch = [[0, 0], [0, 0], [5, 0]]
            equation.exact = "x^2 + x*y"
            """).Problem;
        Assert.That(FastHBSpline.Problems.ResolvedProblem.From(problem).Patches.Select(patch => patch.Source.Evaluate(1, 1)),
            Is.EqualTo(new[] { -2, -200, -6 + 15 }));
    }

    [Test]
    public void EveryBackEndHasItsName([Values] Backend backend) =>
        Assert.That(
            ProblemFile.Parse(Clean, settings: [$"solver.backend={backend}"]).Options.Solver.Backend, Is.EqualTo(backend));

    [Test]
    public void RefinementsApplyInOrder() =>
        Assert.That(ProblemFile.Parse("""
            domain.shape = "lshape"
            refine = [{ box = [[0, 0.5], [0, 0.5]], patch = 2, times = 2 }, { box = [[0.5, 1], [0.5, 1]] }]
            """).CreateSpace().CellCount, Is.EqualTo(12 + 3 + 12 + 9));

    [Test]
    public void TheSamplesOfTheManualLoad()
    {
        string[] blocks = File.ReadAllText(Path.Combine(Prerequisites.Root, "docs", "problem-file.md")).Split("```toml")[1..];
        Assert.That(
            blocks.Select(block => ProblemFile.Parse(block.Split("```")[0]).CreateSpace().Dofs), Is.Not.Empty.And.All.Positive);
    }

    private static IEnumerable<TestCaseData> Spellings()
    {
        static TestCaseData Case(string name, string text, Encoding? encoding = null) =>
            new TestCaseData(arg: (byte[])[.. encoding?.GetPreamble() ?? [], .. (encoding ?? Encoding.UTF8).GetBytes(text)])
                .SetArgDisplayNames(name);
        static string With(params string[] pairs) =>
            pairs.Chunk(2).Aggregate(Clean, (text, pair) => text.Replace(pair[0], pair[1], StringComparison.Ordinal));

        yield return Case("clean", Clean);
        yield return Case("byte-order mark", Clean, Encoding.UTF8);
        yield return Case("UTF-16", With("\n", "\r\n"), Encoding.Unicode);
        yield return Case("UTF-16, big-endian", Clean, Encoding.BigEndianUnicode);
        yield return Case("code page", Clean, Encoding.Latin1);
        yield return Case("CR, tabs and blank lines", With("\n", "\t\r\r", " ", "\t"));
        yield return Case("upper case", Clean.ToUpperInvariant());
        yield return Case("Fortran", With("1.0e-3", "1.D-3", "0.5", ".5", "1000", "1.0d+3", "alpha = 2", "alpha = 2."));
        yield return Case("typographic", With("-", "\u2212", " = ", "\u00A0=\u00A0", "\"y\"", "\u201Cy\u201D"));
        yield return Case("quoted numbers", With("0.5", "'1/2'", "1000", "\"1000\"", "false", "\"False\""));
    }
}
