using System.Buffers.Binary;
using System.Reflection;
using FastHBSpline.Storage;
using FastHBSpline.Tests.Support;
using NUnit.Framework.Constraints;

namespace FastHBSpline.Tests.Storage;

public class SavedRunTests
{
    private const string Patches = """
        domain.shape = "plate_with_hole"
        equation = { diffusion.per_patch = [[[2, "x/9"], ["x/9", 1]], 3], advection = [0.1, "y/9"], reaction = 1, source = "x" }
        boundary = [
          { sides = 1, dirichlet = "y" }, { sides = 2, neumann = 1 }, { sides = 3, robin = { alpha = 2, value = -0.5 } },
        ]
        space = { basis = "truncated", regularity = 0, quadrature = 4 }
        refine = { box = [[0, 0.5], [0, 0.5]], patch = 2 }
        adapt = { estimator = "cells", marking = "doerfler", theta = 0.3, admissibility = 2, jumps = false }
        """;

    private static readonly string Version1 =
        Path.Combine(Prerequisites.Root, "tests", "FastHBSpline.Tests", "Storage", "version-1.fhb");

    private string path = "";

    [SetUp]
    public void CreateFile() => path = Path.GetTempFileName();

    [TearDown]
    public void DeleteFile() => File.Delete(path);

    [TestCase("ring", "solver.backend=iterative")]
    [TestCase("lshape", "space.split=[3, 2]")]
    [TestCase("cube", "space.degree=[2, 1, 2]")]
    [TestCase("fichera", "space.degree=1")]
    [TestCase("patches", "solver.backend=csparse")]
    [TestCase("peak", "domain={ shape = 'annulus', inner_radius = 0.3, angle = 360 }")]
    [TestCase("peak", "domain.shape=disc")]
    public void AResumedRunContinuesBitForBit(string name, string setting)
    {
        string[] settings = [setting, "adapt.max_steps=4"];
        ProblemFile file = name == "patches"
            ? ProblemFile.Parse(Patches, settings: settings)
            : ProblemFile.Example(name, settings);
        AdaptiveResult whole = Adaptive.Solve(file.Problem, file.CreateSpace(), file.Options with
        {
            OnStep = state =>
            {
                if (state.History.Count == 2) file.Save(path, state);
            },
        });

        SavedRun saved = SavedRun.Load(path);
        file.CheckContinues(saved);
        Assert.That(saved.Options, Is.EqualTo(file.Options));
        Assert.That(saved.State.History, Is.EqualTo(whole.History.Take(2)));
        AdaptiveOptions options = ProblemFile.Resume(saved).Options with { Execution = new Execution { Threads = 1 } };
        AssertSame(Adaptive.Resume(saved.State, options), whole);
    }

    [Test]
    public void AFinishedRunGoesOnWithATighterTolerance()
    {
        ProblemFile loose = ProblemFile.Example("peak", ["adapt.tolerance=3", "space.degree=3"]);
        loose.Save(path, Solve(loose).Last);

        SavedRun saved = SavedRun.Load(path);
        ProblemFile resumed =
            ProblemFile.Resume(saved, ["space.degree=3", "space.regularity=2", "adapt.tolerance=0.5", "quantity.energy=true"]);
        AdaptiveResult result = Adaptive.Resume(saved.State, resumed.Options);

        Assert.That(result.History, Has.Count.GreaterThan(saved.State.History.Count));
        AssertSame(result, Solve(ProblemFile.Example("peak", ["adapt.tolerance=0.5", "space.degree=3"])));
        Assert.That(resumed.Evaluate(result.Solution).Single().Value, Is.EqualTo(Math.PI).Within(0.01));
    }

    [Test]
    public void EveryNumberOfTheEstimateIsKept()
    {
        ProblemFile file = ProblemFile.Example("peak", ["adapt.max_steps=1"]);
        AdaptiveState state = Solve(file).Last;
        file.Save(path, state);

        static IEnumerable<object?> Numbers(ErrorEstimate estimate) => typeof(ErrorEstimate)
            .GetFields(BindingFlags.Instance | BindingFlags.NonPublic)
            .Where(field => field.FieldType.IsValueType)
            .Select(field => field.GetValue(estimate))
            .Select(value => value is ReadOnlyMemory<double> many ? many.ToArray() : value);
        Assert.That(Numbers(SavedRun.Load(path).State.Estimate), Is.Not.Empty.And.EqualTo(Numbers(state.Estimate)));
    }

    [TestCase("domain.radius=2", "domain")]
    [TestCase("equation.reaction=2", "different equation")]
    [TestCase("boundary.2.neumann=2", "different boundary")]
    [TestCase("space.cells=3", "different space.cells")]
    [TestCase("refine.times=2", "[[refine]]")]
    public void TheProblemOfARunCannotChange(string setting, string cause)
    {
        ProblemFile file = ProblemFile.Parse(Patches, settings: ["adapt.max_steps=1"]);
        file.Save(path, Solve(file).Last);
        SavedRun saved = SavedRun.Load(path);

        Assert.That(() => ProblemFile.Resume(saved, [setting]), Refuses(cause));
        Assert.That(() => ProblemFile.Parse(Patches, settings: [setting]).CheckContinues(saved), Refuses(cause));
    }

    [Test]
    public void AProblemWithCallbacksIsHandedInAgain()
    {
        static Problem Create() => new(Domain.LShape()) { Source = Field.From((x, y) => Math.Exp(x * y)) };
        Problem problem = Create();
        var options = new AdaptiveOptions { MaxSteps = 2 };
        AdaptiveState state = Adaptive.Solve(problem, Space.Create(problem.Domain), options).Last;
        SavedRun.Save(path, state, options, new Dictionary<string, string> { ["author"] = "Zoë" });

        Assert.That(() => SavedRun.Load(path), Refuses("callbacks"));
        Assert.That(() => SavedRun.Load(path, Create() with { Reaction = 1 }), Refuses("different equation"));
        SavedRun saved = SavedRun.Load(path, Create());
        Assert.That(saved.Notes["author"], Is.EqualTo("Zoë"));

        options = ProblemFile.Resume(saved, ["adapt.max_steps=3"]).Options;
        AssertSame(Adaptive.Resume(saved.State, options), Adaptive.Solve(problem, Space.Create(problem.Domain), options));
    }

    [Test]
    public void AFileOfVersion1StillOpens()
    {
        // It holds two steps towards u = 1 + x + 2y + x³ on the L-shape, and some of its functions lie on interfaces.
        SavedRun saved = SavedRun.Load(Version1);
        ProblemFile file = ProblemFile.Resume(saved);
        Assert.That(saved.State.History, Has.Count.EqualTo(2));
        foreach ((double x, double y) in new[] { (-0.9, -0.8), (-0.3, 0.0), (0.0, 0.6), (-0.1, 0.1), (0.7, 0.2) })
            Assert.That(saved.State.Solution.Value(x, y), Is.EqualTo(1 + x + 2 * y + x * x * x).Within(0.01));

        AdaptiveResult fresh = Solve(file);
        Assert.That(saved.State.Solution.Space.Cells, Is.EqualTo(fresh.Solution.Space.Cells));
        Assert.That(saved.State.Solution.Coefficients.ToArray(), Is.EqualTo(fresh.Solution.Coefficients.ToArray()).Within(1e-9));
        Assert.That(saved.State.Estimate.Indicators.ToArray(), Is.EqualTo(fresh.Last.Estimate.Indicators.ToArray()).Within(1e-9));
        Assert.That(Adaptive.Resume(saved.State, file.Options with { MaxSteps = 3 }).History[2].H1Error,
            Is.LessThan(fresh.History[1].H1Error!));
    }

    [Test]
    public void EveryTruncationAndEveryChangedByteIsRefused()
    {
        byte[] bytes = File.ReadAllBytes(Version1);
        for (int i = 0; i < bytes.Length; i += i < 64 ? 1 : 7)
        {
            Assert.That(() => SavedRun.Read(new MemoryStream(bytes, 0, i), null), Refuses("truncated"));
            bytes[i] ^= 0x10;
            Assert.That(() => SavedRun.Read(new MemoryStream(bytes), null), Refuses("damaged"));
            bytes[i] ^= 0x10;
        }
    }

    [Test]
    public void ANewerVersionIsRefusedAsSuch()
    {
        byte[] bytes = File.ReadAllBytes(Version1);
        bytes[8] = Envelope.Version + 1;
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(24), Envelope.Crc32C(0, bytes.AsSpan(0, 24)));
        File.WriteAllBytes(path, bytes);
        Assert.That(() => SavedRun.Load(path), Refuses("newer version").And.Message.StartsWith(path));
    }

    [Test]
    public void OtherFilesAreRefused()
    {
        File.WriteAllText(path, Patches);
        Assert.That(() => SavedRun.Load(path), Refuses("not a saved run"));
        Assert.That(() => SavedRun.Load(path + ".missing"), Refuses("no such file"));
    }

    [Test]
    public void TheChecksumIsTheStandardOne() =>
        Assert.That(Envelope.Crc32C(Envelope.Crc32C(0, "1"u8), "23456789"u8), Is.EqualTo(0xE3069283));

    private static AdaptiveResult Solve(ProblemFile file) => Adaptive.Solve(file.Problem, file.CreateSpace(), file.Options);

    private static ContainsConstraint Refuses(string cause) =>
        Throws.TypeOf<InvalidInputException>().With.Message.Contains(cause);

    private static void AssertSame(AdaptiveResult resumed, AdaptiveResult whole)
    {
        static IEnumerable<StepRecord> Timeless(AdaptiveResult result) =>
            result.History.Select(step => step with { Seconds = default });
        Assert.That(Timeless(resumed), Is.EqualTo(Timeless(whole)));
        Assert.That(resumed.Solution.Coefficients.ToArray(), Is.EqualTo(whole.Solution.Coefficients.ToArray()));
        Assert.That(resumed.Warnings, Is.EqualTo(whole.Warnings));
        Assert.That(resumed.StopReason, Is.EqualTo(whole.StopReason));
    }
}
