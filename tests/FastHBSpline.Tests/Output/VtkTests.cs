using System.Diagnostics;
using System.Text.Json;
using System.Xml.Linq;
using FastHBSpline.Numerics;
using FastHBSpline.Output;
using FastHBSpline.Tests.Geometry;
using FastHBSpline.Tests.Queries;
using FastHBSpline.Tests.Support;
using VtkCell = System.Collections.Generic.Dictionary<string, double[]>;

namespace FastHBSpline.Tests.Output;

/// <summary>Reads the files back with VTK itself.</summary>
internal sealed class VtkTests
{
    private const string Python = "/usr/bin/python3";

    private DirectoryInfo folder = null!;

    [SetUp]
    public void CreateFolder() => folder = Directory.CreateTempSubdirectory();

    [TearDown]
    public void DeleteFolder() => folder.Delete(recursive: true);

    [Test]
    public void APolynomialSurvivesExactlyWithAllItsArrays([Values(2, 3)] int d)
    {
        Solution solution = Samples.Monomial(d);
        Space space = solution.Space;
        double[] indicators = [.. Enumerable.Range(1, (int)space.CellCount).Select(n => 1.0 / n)];
        var estimate = new ErrorEstimate(space, EstimatorKind.Cells, indicators, indicators, 1);
        VtkFile.Write(In("a.vtu"), solution, new Problem(space.Domain) { Exact = "x*y^2 - y" }, estimate);

        VtkCell[] cells = Read("a.vtu");
        Assert.That(cells.Select(cell => cell["type"][0]), Is.All.EqualTo(d == 2 ? 70 : 72));
        Assert.That(cells.Select(cell => cell["level"][0]), Is.EqualTo(space.Cells.Select(cell => cell.Level)));
        Assert.That(cells.Select(cell => cell["estimate"][0]), Is.EqualTo(indicators));
        foreach (VtkCell cell in cells)
        {
            var (x, y) = (cell["point"][0], cell["point"][1]);
            Assert.That(cell["u"][0], Is.EqualTo(x * y * y).Within(1e-14));
            Assert.That(cell["gradient"], Is.EqualTo(new[] { y * y, 2 * x * y, 0 }).Within(1e-13));
            Assert.That(cell["error"][0], Is.EqualTo(y).Within(1e-9));
            Assert.That(cell["volume"][0], Is.EqualTo(Math.Pow(0.5, d * cell["level"][0])).Within(1e-7).Percent);
        }
    }

    [Test]
    public void CurvedAndLeftHandedPatchesKeepTheirVolumeAndValues([Values(2, 3)] int d)
    {
        Domain plate = d == 2 ? Domain.PlateWithHole() : Domain.PlateWithHole().Extrude(0, 1);
        var domain = Domain.FromPatches([plate.Patches[0].Turned(1), plate.Patches[1].Turned(d == 2 ? 3 : 29)]);
        Space space = Space.Create(domain, new SpaceOptions { Degree = 3 }).RefineBox([.. Enumerable.Repeat((0.0, 0.1), d)], 1);
        Solution solution = Samples.RandomFunction(space, 1);
        VtkFile.Write(In("a.vtu"), solution);

        VtkCell[] cells = Read("a.vtu");
        Assert.That(cells.Select(cell => cell["patch"][0]), Is.EqualTo(space.Cells.Select(cell => cell.Patch)));
        Assert.That(cells.Select(cell => cell["volume"][0]), Is.All.Positive);
        Assert.That(cells.Sum(cell => cell["volume"][0]), Is.EqualTo(16 - Math.PI / 4).Within(1e-6));
        Assert.That(cells.Select(cell => cell["u"][0]),
            Is.EqualTo(cells.Select(cell => solution.Value(cell["point"].AsSpan(0, d)))).Within(2e-5));
        Assert.That(cells[0].Keys, Has.None.AnyOf("error", "estimate"));
    }

    [Test]
    public void ACornerOfTwelveLevelsKeepsItsSmallestCells()
    {
        var space = Space.Create(Domain.Box((100, 101), (0, 1), (0, 1)));
        while (space.Levels <= 12) space = space.RefineBox([.. Enumerable.Repeat((0, Math.Pow(0.5, space.Levels + 1)), 3)]);
        Solution solution = Samples.RandomFunction(space, 2);
        VtkFile.Write(In("a.vtu"), solution, new Problem(space.Domain) { Exact = "1/((x-100)^2 + y^2 + z^2)" });

        VtkCell[] cells = Read("a.vtu"), finest = [.. cells.Where(cell => cell["level"][0] == 12)];
        Assert.That(finest.Select(cell => cell["volume"][0]),
            Is.EqualTo(Enumerable.Repeat(Math.Pow(2, -39), 8)).Within(0.01).Percent);
        Assert.That(cells.Select(cell => cell["u"][0]),
            Is.EqualTo(cells.Select(cell => solution.Value(cell["point"]))).Within(1e-8));
    }

    [Test]
    public void PiecesInOneFileOrInManyGiveTheSameGrid()
    {
        Solution solution = Samples.Monomial(2);
        var problem = new Problem(solution.Space.Domain) { Exact = "x" };
        int count = (int)solution.Space.CellCount;
        VtkFile.Write(In("whole.vtu"), solution, problem);
        using (FileStream stream = File.Create(In("cut.vtu")))
            new VtuWriter(solution, problem.Exact, null, new Workers(1, default)) { NodesPerPiece = 40 }.Write(stream, 0, count);
        // More pieces than cells, so that some are empty.
        for (int piece = 0; piece < count + 2; piece++) VtkFile.WritePiece(In("a & é.pvtu"), piece, count + 2, solution, problem);
        VtkFile.WriteIndex(In("a & é.pvtu"), count + 2, problem);

        VtkCell[] whole = Read("whole.vtu");
        Assert.That(whole, Has.Length.EqualTo(count));
        Assert.That(Read("cut.vtu"), Is.EqualTo(whole));
        Assert.That(Read("a & é.pvtu"), Is.EqualTo(whole));
    }

    [Test]
    [SetCulture("de-DE")]
    public void ASeriesListsItsStepsAndNoLaterOnes()
    {
        Solution solution = Samples.Monomial(2);
        foreach (int step in new[] { 1, 2, 3, 2 }) VtkFile.WriteStep(In("run.pvd"), step, solution);
        Assert.That(XElement.Load(In("run.pvd")).Descendants("DataSet").Select(set => set.ToString()), Is.EqualTo(new[]
        {
            """<DataSet timestep="1" file="run-0001.vtu" />""", """<DataSet timestep="2" file="run-0002.vtu" />""",
        }));
        Assert.That(VtkFile.IsPartOf(In("run.pvd"), In("run-0002.vtu")), Is.True);
        Assert.That(VtkFile.IsPartOf(In("run.pvd"), In("run-2.vtu")), Is.False);
    }

    [Test]
    public void TheFileDoesNotDependOnTheThreadsAndACancelledWriteLeavesItAlone()
    {
        Solution solution = Samples.RandomFunction(Samples.Graded(Domain.Disc().Extrude(0, 1), new SpaceOptions()), 3);
        var problem = new Problem(solution.Space.Domain) { Exact = "sqrt(x)", Source = 0 };
        VtkFile.Write(In("one.vtu"), solution, problem, execution: new Execution { Threads = 1 });
        VtkFile.Write(In("four.vtu"), solution, problem, execution: new Execution { Threads = 4 });
        Assert.That(() => VtkFile.Write(In("four.vtu"), solution, cancellation: new CancellationToken(canceled: true)),
            Throws.InstanceOf<OperationCanceledException>());
        Assert.That(File.ReadAllBytes(In("four.vtu")).SequenceEqual(File.ReadAllBytes(In("one.vtu"))));
        Assert.That(() => VtkFile.Write(In("a.vtu"), solution, new Problem(Domain.Disc())), Throws.ArgumentException);
    }

    private string In(string name) => Path.Combine(folder.FullName, name);

    private VtkCell[] Read(string name)
    {
        Prerequisites.Require(File.Exists(Python), $"{Python} is not there.");
        string script = Path.Combine(Prerequisites.Root, "tests", "FastHBSpline.Tests", "Output", "read_vtk.py");
        var start =
            new ProcessStartInfo(Python, [script, In(name)]) { RedirectStandardOutput = true, RedirectStandardError = true };
        using var process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        Prerequisites.Require(!errors.Result.Contains("No module named 'vtk'"), "python3-vtk9 is not installed.");
        Assert.That(errors.Result, Is.Empty);
        return JsonSerializer.Deserialize<VtkCell[]>(output)!;
    }
}
