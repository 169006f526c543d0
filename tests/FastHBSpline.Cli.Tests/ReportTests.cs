using PuppeteerSharp;

namespace FastHBSpline.Cli.Tests;

/// <summary>Opens reports in headless Chromium, offline, and reads back what is drawn.</summary>
[Parallelizable(ParallelScope.Self)]
public sealed class ReportTests : CommandTest
{
    // The colour that a plot's picture has at a physical point, as "r,g,b", or "" outside the domain.
    private const string ColourAt = """
        async (id, x, y) => {
          const { source, x: left, y: top, sizex, sizey } = document.getElementById(id).layout.images[0];
          const image = Object.assign(new Image(), { src: source });
          await image.decode();
          const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
          context.drawImage(image, 0, 0);
          const [r, g, b, a] = context.getImageData((x - left) / sizex * image.width, (top - y) / sizey * image.height, 1, 1)
              .data;
          return a ? `${r},${g},${b}` : "";
        }
        """;

    private static IBrowser? browser;
    private readonly List<string> faults = [];

    [OneTimeTearDown]
    public static void CloseBrowser() => browser?.Dispose();

    [TearDown]
    public void ThePageHadNoErrorAndFetchedNothing() => Assert.That(faults, Is.Empty);

    [Test]
    public async Task ThePlotsHoldTheHistory()
    {
        Succeed("solve", Write("p.toml", Peak), "--history", "h.csv", "--report", "r.html");
        await using IPage page = await Open("r.html");

        double[] Column(string name) => [.. ReadCsv("h.csv").Select(row => Number(row[name]))];
        Task<double[]> Plotted(string trace) => page.EvaluateExpressionAsync<double[]>(trace);
        Assert.That(await Plotted("element('convergence').data[0].x"), Is.EqualTo(Column("dofs")));
        Assert.That(await Plotted("element('convergence').data[0].y"), Is.EqualTo(Column("estimator")));
        Assert.That(await Plotted("element('convergence').data[1].y"), Is.EqualTo(Column("h1_error")));
        Assert.That(await Plotted("element('efficiency').data[0].y"), Is.EqualTo(Column("efficiency")));
        Assert.That(await Plotted("element('phases').data[1].y"), Is.EqualTo(Column("solve_seconds")));
        double[] slope = await Plotted("element('convergence').data.at(-1).y");
        Assert.That(slope[0] / slope[1], Is.EqualTo(Column("dofs")[^1] / Column("dofs")[0]).Within(1e-9), "p/d = 1");
        Assert.That(await page.EvaluateExpressionAsync<int>("document.querySelectorAll('tbody tr').length"), Is.EqualTo(3));
    }

    [Test]
    public async Task TheStepSliderShowsEachStepsMesh()
    {
        Succeed("solve", Write("p.toml", Peak), "--set", "adapt.marking=\"uniform\"", "--report", "r.html");
        await using IPage page = await Open("r.html");

        Assert.That(await Colour(page, "mesh", 0.3, 0.3), Is.EqualTo(await LevelColour(page, 2, 3)));
        await Set(page, "step", "0");
        Assert.That(await Colour(page, "mesh", 0.3, 0.3), Is.EqualTo(await LevelColour(page, 0, 3)));
    }

    [Test]
    public async Task TheSliceMovesThroughACurvedPatch()
    {
        Write("p.toml", """
            [domain]
            shape = "annulus"
            inner_radius = 1
            outer_radius = 2
            extrude = [0, 4]
            [equation]
            exact = "x + z"
            [[refine]]
            box = [[0, 0.5], [0, 1], [0.5, 1]]
            [adapt]
            max_steps = 1
            """);
        Succeed("solve", "p.toml", "--report", "r.html");
        await using IPage page = await Open("r.html");

        foreach ((string offset, double z, int innerLevel) in new[] { ("0.2", 0.8, 0), ("0.8", 3.2, 1) })
        {
            await Set(page, "offset", offset);
            Assert.That(await Colour(page, "mesh", 1.05, 0.3), Is.EqualTo(await LevelColour(page, innerLevel, 2)));
            Assert.That(await Colour(page, "mesh", 1.7, 0.3), Is.EqualTo(await LevelColour(page, 0, 2)));
            Assert.That(await Colour(page, "mesh", 0.69, 0.69), Is.Empty, "just inside the bore");
            Assert.That(await Value(page, 1.7, 0.3), Is.EqualTo(1.7 + z).Within(0.06));
        }

        await Set(page, "normal", "0");
        await Set(page, "offset", "0.25");
        Assert.That(await Value(page, 1.5, 3), Is.EqualTo(0.5 + 3).Within(0.06), "at x = 0.5, y = 1.5, z = 3");
    }

    [Test]
    public async Task ZoomingReachesTheSmallestCellsOfADeepCorner()
    {
        string corner = "[[refine]]\nbox = [[0, 1e-9], [0, 1e-9]]\ntimes = 12\n";
        Succeed("solve", Write("p.toml", Peak + corner), "--set", "adapt.max_steps=1", "--report", "r.html");
        await using IPage page = await Open("r.html");

        await page.EvaluateExpressionAsync("""
            Plotly.relayout("mesh", { "xaxis.range[0]": 0, "xaxis.range[1]": 1e-3, "yaxis.range[0]": 0, "yaxis.range[1]": 1e-3 })
              .then(() => 0)
            """);
        await Drawn(page);

        double finest = Math.Pow(0.5, 13);
        Assert.That(await Colour(page, "mesh", 0.5 * finest, 0.5 * finest), Is.EqualTo(await LevelColour(page, 12, 13)));
        Assert.That(await Colour(page, "mesh", 3 * finest, finest), Is.EqualTo(await LevelColour(page, 11, 13)));
    }

    [Test]
    public async Task UsersTextStaysTextAndNothingOverflowsAPhone()
    {
        const string Markup = "</pre></script><img id='planted' src=x> &amp; <!--";
        string text = $"# {Markup}\n{Peak}[[quantity]]\nname = \"{Markup}\"\nenergy = true\n";
        Succeed("solve", Write("a&amp;b.toml", text), "--report", "r.html");
        await using IPage page = await Open("r.html", width: 360);

        Assert.That(await page.EvaluateExpressionAsync<string>("document.querySelector('pre').textContent"), Is.EqualTo(text));
        Assert.That(await page.GetTitleAsync(), Does.EndWith("a&amp;b.toml"));
        Assert.That(await page.QuerySelectorAsync("#planted"), Is.Null);
        Assert.That(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), Is.LessThanOrEqualTo(360));
    }

    [Test]
    public async Task TheProfilePagePlotsEachDegree()
    {
        Succeed("profile", Write("p.toml", Peak), "--degrees", "1..3", "--report", "r.html");
        await using IPage page = await Open("r.html");

        Assert.That(await page.EvaluateExpressionAsync<int[]>("element('unknown').data[0].x"), Is.EqualTo(new[] { 1, 2, 3 }));
        Assert.That(await page.EvaluateExpressionAsync<int>("document.querySelectorAll('#accuracy .point').length"),
            Is.EqualTo(9));
    }

    [Test]
    public void ThePageOfAMillionUnknownsStaysUnderTenMegabytes()
    {
        // A solution that is noise at the scale of the samples, so that they do not compress.
        Write("p.toml", """
            [domain]
            box = [[0, 1], [0, 1]]
            [equation]
            exact = "sin(900*x*y)"
            [space]
            degree = 1
            cells = 125
            [adapt]
            marking = "uniform"
            max_dofs = 1000000
            """);

        Succeed("solve", "p.toml", "--history", "h.csv", "--report", "r.html");

        Assert.That(ReadCsv("h.csv")[^1]["dofs"], Is.EqualTo("1002001"));
        Assert.That(new FileInfo(At("r.html")).Length, Is.LessThan(10_000_000));
    }

    private static Task<string> Colour(IPage page, string plot, double x, double y) =>
        page.EvaluateFunctionAsync<string>(ColourAt, plot, x, y);

    private static Task<string> LevelColour(IPage page, int level, int levels) =>
        page.EvaluateFunctionAsync<string>("(level, levels) => levelColour(level, levels).join()", level, levels);

    // Reads the solution's colour at a point against the colour bar.
    private static async Task<double> Value(IPage page, double x, double y) => await page.EvaluateFunctionAsync<double>("""
        colour => {
          const { cmin, cmax } = element("solution").data[0].marker;
          return cmin + (cmax - cmin) * [...Array(256).keys()].findIndex(shade =>
              rampColour(valueRamp, shade / 255).join() === colour) / 255;
        }
        """, await Colour(page, "solution", x, y));

    private static async Task Set(IPage page, string control, string value)
    {
        await page.EvaluateFunctionAsync("""
            (id, value) => {
              element(id).value = value;
              for (const type of ["input", "change"]) element(id).dispatchEvent(new Event(type));
            }
            """, control, value);
        await Drawn(page);
    }

    private static async Task Drawn(IPage page) =>
        await page.WaitForSelectorAsync("body[data-state=drawn]", new WaitForSelectorOptions { Timeout = 60_000 });

    private async Task<IPage> Open(string name, int width = 1200)
    {
        browser ??= await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Program("chromium", "chromium-browser", "google-chrome"),
            Timeout = 120_000,
            Args =
            [
                "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                "--disable-component-update", "--disable-sync", "--host-resolver-rules=\"MAP * ~NOTFOUND\"",
                .. Environment.IsPrivilegedProcess ? new[] { "--no-sandbox" } : [], // Chromium refuses root otherwise.
            ],
        });
        IPage page = await browser.NewPageAsync();
        page.PageError += (_, error) => faults.Add(error.Message);
        page.Console += (_, entry) => faults.AddRange(entry.Message.Type == ConsoleType.Error ? [entry.Message.Text] : []);
        page.Request += (_, sent) =>
            faults.AddRange(sent.Request.Url.Split(':')[0] is "data" or "blob" or "file" ? [] : [sent.Request.Url]);
        await page.SetOfflineModeAsync(true);
        await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 800 });
        await page.GoToAsync(new Uri(At(name)).AbsoluteUri);
        await Drawn(page);
        return page;
    }
}
