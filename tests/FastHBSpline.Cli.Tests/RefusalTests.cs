namespace FastHBSpline.Cli.Tests;

/// <summary>Bad input ends with status 2, and a limit with status 3, each with a message that names the cause.</summary>
public sealed class RefusalTests : CommandTest
{
    private const string HeapLimit = "DOTNET_GCHeapHardLimit";

    [TestCase("slove p.toml", "Did you mean 'solve'?")]
    [TestCase("solve --histroy h.csv p.toml", "Did you mean '--history'?")]
    [TestCase("solve --example cueb", "Did you mean 'cube'?")]
    [TestCase("solve p.toml --set space.degre=3", "Did you mean 'degree'?")]
    [TestCase("solve", "name a problem file")]
    [TestCase("solve missing.toml", "missing.toml")]
    [TestCase("solve p.toml other.toml", "other.toml")]
    [TestCase("solve p.toml --example cube", "not both")]
    [TestCase("solve p.toml --threads 0", "--threads takes a whole number of at least 1, not '0'")]
    [TestCase("solve p.toml --vtk u.png", ".vtu")]
    [TestCase("solve p.toml --resume p.toml", "p.toml")]
    [TestCase("assemble p.toml --repeat 1,5", "--repeat")]
    [TestCase("profile p.toml --degrees 4..2", "--degrees")]
    [TestCase("profile p.toml --error 0,01", "--error")]
    public void MistakeOnTheCommandLine(string line, string cause)
    {
        Write("p.toml", Peak);

        Assert.That(Run(line.Split(' ')).Expect(2, cause).Output, Is.Empty);
    }

    [TestCase("soruce = 1", "Did you mean 'source'?")]
    [TestCase("source = \"sin(x\"", "sin(x")]
    [TestCase("source = \"(x - 0.5)^0.3\"", "(x - 0.5)^0.3")]
    [TestCase("diffusion = \"x - 0.5\"", "positive")]
    public void MistakeInTheFileHasItsLine(string key, string cause) =>
        Run("solve", Write("p.toml", $"[domain]\nbox = [[0, 1], [0, 1]]\n[equation]\n{key}\n")).Expect(2, "p.toml:4:", cause);

    [Test]
    public void BadDataThatOnlyAFinerMeshSeesLosesNoStep()
    {
        Write("p.toml",
            "[domain]\nbox = [[0, 1], [0, 1]]\n[equation]\nsource = \"sqrt(x - 0.02)\"\n[adapt]\nmarking = \"uniform\"\n");

        Run("solve", "p.toml", "--history", "h.csv").Expect(2, "p.toml:4:", "sqrt(x - 0.02)");

        // The first Gauss point lies at 0.1127 h, which is below 0.02 from h = 1/8 on.
        Assert.That(ReadCsv("h.csv"), Has.Count.EqualTo(2));
    }

    [Test]
    public void HugeInputIsRefusedUnderACapOnMemory()
    {
        Variables[HeapLimit] = $"{128 << 20:x}";
        Write("huge.txt", "2 2 1 0 0\nPATCH 1\n1 1\n2147483647 2\n0 0 1 1\n");
        string nested = $"{new string('(', 100_000)}x{new string(')', 100_000)}";
        Write("deep.toml", $"[domain]\nbox = [[0, 1], [0, 1]]\n[equation]\nsource = \"{nested}\"\n");

        Run("solve", "--example", "cube", "--set", "space.cells=100000").Expect(3, "limit");
        Run("assemble", "--example", "cube", "--set", "space.cells=100").Expect(3, "of memory");
        Run("inspect", "huge.txt").Expect(2, "huge.txt:4:");
        Assert.That(Run("solve", "deep.toml").Expect(2, "deep.toml:4:").Errors, Has.Length.LessThan(1000));
    }

    [Test]
    public void ARunThatOutgrowsTheMemoryKeepsItsLastStepAndAllOutputs()
    {
        Variables[HeapLimit] = $"{200 << 20:x}";

        Finished run = Run("solve", "--example", "cube", "--set", "adapt.marking=uniform", "--set", "adapt.max_dofs=100000000",
            "--json", "--history", "h.csv", "--vtk", "u.vtu", "--report", "r.html", "--save", "run").Expect(3, "of memory");

        Assert.That((string?)run.Json["stop_reason"], Is.EqualTo("resource_limit"));
        Assert.That(ReadCsv("h.csv"), Has.Count.GreaterThanOrEqualTo(4));
        Assert.That(run.Json["files"]!.AsArray().GetValues<string>().Where(name => File.Exists(At(name))).Count(), Is.EqualTo(4),
            run.Errors);
    }

    [Test]
    public void ASolverThatDoesNotConvergeGivesNoAnswer()
    {
        Finished run = Run("solve", "--example", "fichera", "--set", "space.cells=4", "--set", "solver.backend=\"iterative\"",
            "--set", "solver.max_iterations=1", "--history", "h.csv").Expect(3, "residual");

        Assert.That(run.Output, Is.Empty);
        Assert.That(At("h.csv"), Does.Not.Exist);
    }
}
