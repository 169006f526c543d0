namespace FastHBSpline.Cli.Tests;

public sealed class TerminalTests : CommandTest
{
    private const string Style = @"\e\[[\d;]*m";

    [Test]
    public void ARunShowsItsRowsWhyItStoppedAndWhatItWrote()
    {
        string output = Succeed("solve", Write("p.toml", Peak), "--history", "h.csv").Output;

        Assert.That(output,
            Does.Match("step +levels +cells +unknowns +estimator +H1 error +efficiency +rate +time\r?\n +1 +1 +4 +16 "));
        Assert.That(output,
            Does.Contain("max_steps").And.Match("Time: .*assemble .*solve .*estimate ").And.Contain("Wrote h.csv."));
    }

    [TestCase("solve p.toml")]
    [TestCase("solve p.toml --set space.degree=99")]
    [TestCase("inspect p.toml")]
    public void OnlyATerminalGetsStylesAndNotUnderNoColor(string line)
    {
        Write("p.toml", Peak);
        Variables["GITHUB_ACTIONS"] = "true"; // where libraries like to force colour
        string onTerminal = $"{Program("script")} -qec 'fasthb {line}' /dev/null";

        Assert.That(Shell($"fasthb {line} 2>&1").Output, Is.Not.Empty.And.Not.Match(@"[\e\r]"));
        Assert.That(Shell(onTerminal).Output, Does.Match(Style));
        Variables["NO_COLOR"] = "1";
        Assert.That(Shell(onTerminal).Output, Is.Not.Empty.And.Not.Match(@"\e"));
    }

    [Test]
    public void TheTerminalThatOpenMpiMakesCountsAsAPipe()
    {
        Write("p.toml", Peak + "[[quantity]]\nenergy = true\n");
        (Variables["OMPI_COMM_WORLD_SIZE"], Variables["OMPI_COMM_WORLD_RANK"]) = ("1", "0");

        Finished run = Shell($"{Program("script")} -qec 'fasthb solve p.toml' /dev/null").Expect(0);

        Assert.That(run.Output, Does.Contain("energy").And.Not.Match(@"\e"));
    }

    [Test]
    public void ALongPhaseShowsProgressOnATerminal()
    {
        // The matrix goes into a pipe that nobody reads until the progress line has appeared.
        Write("wait.sh", """
            mkfifo K.mtx
            script -qfec 'fasthb assemble p.toml --matrix K.mtx' screen >/dev/null &
            until grep -qs 'writing, ' screen; do sleep 0.1; done
            cat K.mtx >/dev/null
            wait $!
            """);
        Write("p.toml", Peak);

        Shell("sh -e wait.sh").Expect(0);

        Assert.That(Read("screen"), Does.Match(@"\r. writing, \d+ s *\r +\r.*cells +4"), "the line is erased before the results");
    }

    [TestCase("--help", "Exit status")]
    [TestCase("solve --help", "fasthb solve --resume")]
    [TestCase("profile -h", "fasthb profile --degrees")]
    public void HelpHasExamples(string line, string example) =>
        Assert.That(Succeed(line.Split(' ')).Output, Does.Match($"(?s)Usage:.*Examples:.*{example}"));
}
