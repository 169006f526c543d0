namespace FastHBSpline.Tests.ProblemFiles;

public class FaultTests
{
    private const string Square = "[domain]\nbox = [[0, 1], [0, 1]]\n";

    // The text follows the two lines of the square; '|' ends a line.
    [TestCase("[spcae]", 3, "Did you mean 'space'?")]
    [TestCase("[space]|degre = 2", 4, "unknown key 'space.degre'. Did you mean 'degree'?")]
    [TestCase("[space]|theta = 0.5", 4, "It belongs under [adapt]")]
    [TestCase("[space]|degree = 2|Degree = 3", 5, "twice, here and on line 4")]
    [TestCase("[space]|degree = 2.5", 4, "whole number")]
    [TestCase("[space]|degree = [2, 2, 2]", 4, "a list of 2")]
    [TestCase("[space]||degree = 0", 5, "degree")]
    [TestCase("[space]|degree = 2|regularity = 2", 5, "regularity")]
    [TestCase("[space]|cells = 1e10", 4, "up to 2147483647")]
    [TestCase("[space]|basis = \"trunkated\"", 4, "Did you mean 'truncated'?")]
    [TestCase("[space]|basis = truncated", 4, "in double quotes")]
    [TestCase("[[space]]|degree = 2", 3, "expected a table")]
    [TestCase("[adapt]|theta = 0,5", 4, "decimals with a point")]
    [TestCase("[adapt]|theta = \"0,5\"", 4, "decimals with a point")]
    [TestCase("[adapt]|theta = nan", 4, "finite")]
    [TestCase("[adapt]|jumps = true|theta = 7", 5, "theta")]
    [TestCase("[adapt]|max_steps = 1979-05-27", 4, "date")]
    [TestCase("[solver]|tolerance = 2", 4, "between 0 and 1")]
    [TestCase("[equation]|source = sin(x)", 4, "in double quotes")]
    [TestCase("[equation]|source = \"sin(x\"", 4, "equation.source: in the expression 'sin(x'")]
    [TestCase("[equation]|source = \"sin(x)|exact = 1", 4, "not valid TOML")]
    [TestCase("[equation]|exact = 1|source = \"z\"", 5, "uses z")]
    [TestCase("[equation]|advection = [0,5, 1]", 4, "decimals with a point")]
    [TestCase("[equation]|advection = [0,05]", 4, "decimals with a point")]
    [TestCase("[equation]|diffusion = [1, 100]", 4, "per_patch")]
    [TestCase("[equation]|diffusion = [[1, 0],|[0, \"x +\"]]", 5, "equation.diffusion[2][2]")]
    [TestCase("[equation]|reaction = { per_patch = [1, 2] }", 4, "one for each patch")]
    [TestCase("[[boundary]]|sides = [1]|neumann = 0|[[boundary]]|dirichlet = 0", 7, "boundary[2]: 'sides' is missing")]
    [TestCase("[[boundary]]|sides = [1]|neumann = 0|[[boundary]]|neumann = 0|sides = [1]", 8, "named twice")]
    [TestCase("[boundary]|sides = [1]|neumann = 0|[boundary]|sides = [2]", 7, "[[boundary]]")]
    [TestCase("[[boundary]]|sides = []|neumann = 0", 4, "side numbers")]
    [TestCase("[[boundary]]|sides = [5]|neumann = 0", 4, "no side 5")]
    [TestCase("[[boundary]]|sides = 1|neumann = 0|dirichlet = 0", 5, "exclude each other")]
    [TestCase("[[boundary]]|sides = 1|dirichlet = \"exact\"", 5, "none is given")]
    [TestCase("[[boundary]]|sides = 1|robin = { alfa = 1, value = 0 }", 5, "Did you mean 'alpha'?")]
    [TestCase("[[refine]]|box = [[0, 1]]", 4, "2 ranges")]
    [TestCase("[[refine]]|box = [[0, 1], [2, 3]]", 4, "refine[1].box")]
    [TestCase("[[refine]]|box = [[0, 1], [0, 1]]|patch = 2", 5, "from 1 to 1")]
    [TestCase("[[quantity]]|points = [[0, 0],|[2, 0]]", 5, "outside the domain")]
    [TestCase("[[quantity]]|line = { from = [2, 0], to = [2, 1] }", 4, "no sample")]
    [TestCase("[[quantity]]|integral = \"u*v\"", 4, "'v' is unknown")]
    [TestCase("[[quantity]]|flux = [1, 1]", 4, "named twice")]
    [TestCase("shape = \"disc\"", 3, "exclude each other")]
    [TestCase("radius = 2", 3, "does not apply to 'box'")]
    [TestCase("extrude = [1, 0]", 3, "domain.extrude")]
    public void AFaultHasItsFileLineAndCause(string lines, int line, string cause)
    {
        string text = Square + lines.Replace('|', '\n');
        var error = Assert.Throws<InvalidInputException>(() => ProblemFile.Parse(text, "a.toml").CreateSpace())!;
        Assert.That(error.Message, Does.StartWith($"a.toml:{line}: ").And.Contain(cause));
    }

    [TestCase("", "a.toml: domain: give one of: box, file, shape")]
    [TestCase("domain.file = 'nothing.txt'", "a.toml:1: domain.file: nothing.txt: there is no such file")]
    [TestCase("domain.file = \"shapes\\ring.txt\"", "backslash")]
    [TestCase("domain.file = \"C:\\Users\\a.txt\"", "single quotes")]
    [TestCase("domain = { shape = 'annulus', inner_radius = 3 }", "a.toml:1: ")]
    public void AFaultOfTheDomainIsNamed(string text, string message) =>
        Assert.That(
            () => ProblemFile.Parse(text, "a.toml"), Throws.TypeOf<InvalidInputException>().With.Message.Contains(message));

    [TestCase("degree", "key=value")]
    [TestCase("degree=3", "It belongs under [space]")]
    [TestCase("space.degre=3", "Did you mean 'degree'?")]
    [TestCase("adapt.max_dof=", "Did you mean 'max_dofs'?")]
    [TestCase("adapt.theta=0,5", "decimals with a point")]
    [TestCase("adapt.theta=2", "theta")]
    [TestCase("space.degree=[2,", "not valid TOML")]
    [TestCase("boundary.2.sides=1", "there is no item 2")]
    [TestCase("domain.box.x=1", "has no part 'x'")]
    public void AFaultOfASettingNamesTheSetting(string setting, string cause) =>
        Assert.That(() => ProblemFile.Parse(Square, settings: [setting]),
            Throws.TypeOf<InvalidInputException>().With.Message.StartsWith($"--set '{setting}': ").And.Message.Contains(cause));

    [TestCase("a = ", "[")]
    [TestCase("a = ", "{b=")]
    [TestCase("", "a.")]
    [TestCase("[", "a.")]
    public void DeepNestingIsRefused(string start, string piece) =>
        Assert.Throws<InvalidInputException>(
            () => ProblemFile.Parse(start + string.Concat(Enumerable.Repeat(piece, 100_000)) + "a = 1"));

    [Test]
    public void AnErrorOfTheSolveGetsItsLine()
    {
        ProblemFile file = ProblemFile.Parse(Square + "[equation]\nreaction = 1\nsource = \"(x - 0.5)^0.3\"", "a.toml");
        var error = Assert.Throws<InvalidInputException>(() => Adaptive.Solve(file.Problem, file.CreateSpace(), file.Options))!;
        Assert.That(file.Locate(error).Message,
            Does.StartWith("a.toml:5: ").And.Contain("'(x - 0.5)^0.3' is not finite at the point (0."));
    }
}
