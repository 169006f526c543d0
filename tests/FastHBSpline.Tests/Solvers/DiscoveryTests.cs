using FastHBSpline.Solvers;
using FastHBSpline.Solvers.Direct;
using FastHBSpline.Solvers.Native;
using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.Solvers;

public sealed class DiscoveryTests
{
    private string folder = "";

    [SetUp]
    public void CreateFolder() => folder = Directory.CreateTempSubdirectory("fasthb discovery ").FullName;

    [TearDown]
    public void DeleteFolder() => Directory.Delete(folder, recursive: true);

    [TestCase("MKLROOT", "lib", 0)]
    [TestCase("MKLROOT", "lib/intel64", 1)]
    [TestCase("CONDA_PREFIX", "lib", 1)]
    [TestCase("VIRTUAL_ENV", "lib", 2)]
    [TestCase("HOME", ".local/lib", 0)]
    [TestCase("FASTHB_MKL_PATH", ".", 3)]
    public void FindsMklWhereItsInstallersPutIt(string variable, string place, int name)
    {
        string path = Path.GetFullPath(Path.Combine(folder, place, LoadedLibrary.FileNames("mkl_rt", 3, 2, 1)[name]));
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.Copy(PardisoDouble.Path, path);

        // A real MKL that comes earlier in the search rightly wins.
        LoadedLibrary earlier = Mkl.Search(null, _ => null), found = Mkl.Search(null, asked => asked == variable ? folder : null);
        Assert.That(found.Location, earlier.IsFound ? Is.AnyOf(path, earlier.Location) : Is.EqualTo(path));
    }

    [Test]
    public void AMissingLibraryIsReportedWithThePlacesAndTheWayToInstallIt()
    {
        var options = new SolverOptions { MklPath = folder };
        SolverException thrown = Assert.Throws<SolverException>(
            () => BackendCatalog.Factorize(Backend.Pardiso, Matrices.Grid(2), true, options, Execution.Default, default))!;
        Assert.That(thrown.Failure, Is.EqualTo(SolverFailure.MissingLibrary));
        Assert.That(thrown.Message, Does.Contain(folder).And.Contain("MKL.NET.linux-x64"));

        BackendStatus status = Status(options, Backend.Pardiso);
        Assert.That(status.IsAvailable, Is.False);
        Assert.That(status.Searched, Has.One.Contains(folder));
        Assert.That(status.HowToInstall, Does.Contain("MKLROOT"));
    }

    [Test]
    public void SaysWhyAFileThatIsThereWasNotUsed()
    {
        string damaged = Path.Combine(folder, "damaged");
        File.WriteAllText(damaged, "not a library");
        Assert.That(Mkl.Find(damaged).Searched, Has.One.Contains("does not load"));

        Prerequisites.Require(CholmodSolver.Library.IsFound, "The CHOLMOD shim is not built.");
        string other = Path.Combine(AppContext.BaseDirectory, LoadedLibrary.FileNames("fasthb_cholmod")[0]);
        Assert.That(Mkl.Find(other).Searched, Has.One.Contains("does not export pardiso_64"));
    }

    [Test]
    public void ALibraryIsAvailableOnlyIfItSolvesATrialSystem()
    {
        var options = new SolverOptions { MklPath = PardisoDouble.Path };
        PardisoDouble.Reset(22, -5);
        BackendStatus broken = Status(options, Backend.Pardiso);
        PardisoDouble.Reset();
        Assert.That((broken.IsAvailable, Status(options, Backend.Pardiso).IsAvailable), Is.EqualTo((false, true)));
        Assert.That(broken.Detail, Does.Contain("error -5"));
    }

    private static BackendStatus Status(SolverOptions options, Backend backend) =>
        BackendCatalog.Survey(options).Single(status => status.Backend == backend);
}
