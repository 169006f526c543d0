using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace FastHBSpline.Tests.Geometry;

internal sealed partial class ReaderTests
{
    private const string GeoPdesSquare = "2 2 1 0 0\nPATCH 1\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 1 0 1\n0 0 1 1\n1 1 1 1\n";

    private const string GismoSquare = """
        <xml>
        <Geometry type="TensorBSpline2" id="7"><Basis type="TensorBSplineBasis2">
        <Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
        <Basis type="BSplineBasis"><KnotVector degree=" 1" mode="uniform" csize="2"/></Basis></Basis>
        <coefs geoDim="2">0 0 1 0 0 1 1 1</coefs></Geometry>
        </xml>
        """;

    private static IEnumerable<string> Formats => GeometryText.Formats;

    [Test]
    public void AFormatCarriesEveryOrientation([ValueSource(nameof(Formats))] string format, [Values(2, 3)] int d)
    {
        var random = new Random(4);
        var blocks = Domain.FromPatches([Remodel.Block(d, 0), Remodel.Block(d, 1), Remodel.Block(d, 2)]);
        for (int trial = 0; trial < 12; trial++)
        {
            Domain written = blocks.Shuffled(random), read = Domain.Parse(GeometryText.Write(written, format));
            AssertSamePatches(read, written);
            Assert.That(read.Interfaces.SelectMany(Sides), Is.EquivalentTo(written.Interfaces.SelectMany(Sides)));
            if (format != "geomdl") Assert.That(read.Boundaries, Is.EqualTo(written.Boundaries));
        }

        static PatchSide[] Sides(PatchInterface joint) => [joint.First, joint.Second];
    }

    [Test]
    [SetCulture("tr-TR")]
    public void FilesAsPeopleSaveThemReadAlike([ValueSource(nameof(Formats))] string format)
    {
        Domain domain = Domain.PlateWithHole().Shuffled(new Random(5));
        domain = Domain.FromPatches(domain.Patches.Select(patch => patch.Moved(1, -2, -2)));
        string clean = GeometryText.Write(domain, format);
        string fortran = Decimal().Replace(clean, number => double.Parse(number.Value, CultureInfo.InvariantCulture)
            .ToString("0.0000000000000000E+00", CultureInfo.InvariantCulture).Replace('E', 'D'));
        string[] texts =
        [
            clean.Replace("\n", "\r\n\r\n"), clean.Replace('\n', '\r'), clean.Replace(' ', '\t').TrimEnd(),
            clean.ToUpperInvariant(),
            clean.ToLowerInvariant(), clean.Replace('-', '\u2212'), fortran,
        ];
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32];
        byte[][] files =
        [
            .. texts.Select(Encoding.UTF8.GetBytes), .. encodings.Select(encoding => encoding.GetBytes(clean)),
            .. encodings.Select(encoding => (byte[])[.. encoding.GetPreamble(), .. encoding.GetBytes(clean)]), Gzip(clean),
        ];
        foreach (byte[] bytes in files) AssertSamePatches(Load(bytes), domain);
        Assert.That(() => Domain.Parse(Decimal().Replace(clean, number => number.Value.Replace('.', ','))),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains("comma"));
    }

    [TestCaseSource(nameof(Formats))]
    public void ADamagedFileIsReadOrRefusedButNeverCrashes(string format)
    {
        string clean = GeometryText.Write(Domain.LShape(), format);
        string[] junk = ["", "-1", "0", "7", "2147483648", "1e308", "1e-320", "\n", "x", "\"", "<", "[]", "null"];
        var random = new Random(6);
        int refused = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            int at = random.Next(clean.Length);
            try
            {
                Domain.Parse(trial % 10 == 0 ? clean[..at] : clean[..at] + junk[random.Next(junk.Length)] + clean[(at + 1)..]);
            }
            catch (InvalidInputException)
            {
                refused++;
            }
        }
        Assert.That(refused, Is.GreaterThan(100));
    }

    [TestCase("2 2 1 0 0\n", "2\n")]
    [TestCase("2 2 1 0 0\nPATCH 1\n", "2 1\n")]
    [TestCase("2 2 1 0 0\n", "# café\n2 2\n")]
    [TestCase("\n1 1 1 1\n", "\n1 1 1 1 # weights\nBOUNDARY\n2\n1 3\n1 4\n")]
    [TestCase("2 2 1 0 0\nPATCH 1\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 1 0 1\n0 0 1 1\n",
        "2 3 1\n1 1\n2 2\n2 2 5 5\n0 0 1 1\n0 1 0 1\n0 0 1 1\n4 4 4 4\n")]
    public void GeoPdesHasSeveralLayouts(string part, string replacement) =>
        AssertIsUnitSquare(Load(Encoding.Latin1.GetBytes(GeoPdesSquare.Replace(part, replacement))));

    [Test]
    public void AnOldGeoPdesHeaderWithTwoPatchesIsNotTakenForANewOneWithOne()
    {
        string first = GeoPdesSquare["2 2 1 0 0\nPATCH 1\n".Length..], second = first.Replace("0 1 0 1", "1 2 1 2");
        Assert.That(Domain.Parse($"2 2\n{first}{second}").Interfaces, Has.Count.EqualTo(1));
        Assert.That(Domain.Parse($"2 2 1\n{first}{second}INTERFACE\n1 2\n2 1\n1\n").Patches, Has.Count.EqualTo(2));
        Assert.That(() => Domain.Parse($"2 2 1\n{first}{second}INTERFACE\n1 2\n2 1\n-1\n"),
            Throws.TypeOf<InvalidInputException>().With.Message.Match("^line 16.*another orientation"));
    }

    [TestCase("<xml>", "<!-- first -- really -->\n<?xml version=\"1.0\"?><xml><Function id=\"1\">x</Function>")]
    [TestCase("geoDim=\"2\">0 0 1 0 0 1 1 1", "geoDim=\"3\" order=\"coordinates\">0 3/3 0 1 0 0 1 1 5 5 5 5")]
    [TestCase(">0 0 1 1<", " format=\"b64float32\">AAAAAAAAAAAAAIA/AACAPw==<")]
    [TestCase(">0 0 1 1<", " format=\"B64Float64\">AAAAAAAAAAAAAAAAAAAAAAAAAAAAAPA/AAAAAAAA8D8=<")]
    [TestCase("</xml>", "<MultiPatch><patches type=\"id_index\">7</patches><boundary>7 1 7 2 7 1</boundary></MultiPatch></xml>")]
    public void GismoHasSeveralLayouts(string part, string replacement) =>
        AssertIsUnitSquare(Domain.Parse(GismoSquare.Replace(part, replacement)));

    [TestCase(GeoPdesSquare, "\n2 2\n", "\n2147483648 2\n", 4, "from 2 to 16777216")]
    [TestCase(GeoPdesSquare, "\n2 2\n", "\n50000 50000\n", 4, "claims 2500000000 control points")]
    [TestCase(GeoPdesSquare, "0 1 0 1", "0 1 0", 7, "expected 4 numbers")]
    [TestCase(GeoPdesSquare, "0 1 0 1", "0 1 0 NaN", 7, "not a finite number")]
    [TestCase(GeoPdesSquare, "0 1 0 1", "0 1 1 0", 2, "folded")]
    [TestCase(GeoPdesSquare, "1 1 1 1\n", "1 1 -1 1\n", 9, "must be positive")]
    [TestCase(GeoPdesSquare, "1 1 1 1\n", "", 8, "ends before the weights")]
    [TestCase(GeoPdesSquare, "1 1 1 1\n", "1 1 1 1\nBOUNDARY 1\n1\n1 5\n", 12, "patch 1 side 5, which does not exist")]
    [TestCase(GeoPdesSquare, "2 2 1 0 0", "solid cube", 1, "GeoPDEs text, G+Smo XML, MFEM NURBS or geomdl JSON")]
    [TestCase(GeoPdesSquare, "2 2 1 0 0", "MFEM mesh v1.0", 1, "MFEM NURBS mesh")]
    [TestCase(GismoSquare, "\"2\">0 0 1 0 0 1 1 1", "\"3\">0 0 0 1 0 0 0 1 0 1 1 0.25", 2,
        "surface in space: its control points leave the plane z = 0 by up to 0.25")]
    [TestCase(GismoSquare, "<xml>", "<!DOCTYPE xml [<!ENTITY a \"1\">]><xml>", 1, "DTD")]
    [TestCase(GismoSquare, "</coefs>", "</coefs><transform/>", 5, "<transform>")]
    [TestCase(GismoSquare, "TensorBSpline2", "THBSpline2", 2, "'THBSpline2' cannot be a patch")]
    [TestCase(GismoSquare, "csize=\"2\"", "csize=\"2000000000\"", 4, "csize")]
    [TestCase(GismoSquare, "</coefs>", "</coef>", 5, "not valid XML")]
    [TestCase(GismoSquare, "</xml>", "<MultiPatch><patches type=\"id_range\">7 2000000000</patches></MultiPatch></xml>", 6,
        "the id 8")]
    public void AFaultIsNamedWithItsFileAndLine(string text, string part, string replacement, int line, string cause)
    {
        var error = Assert.Throws<InvalidInputException>(() => Load(Encoding.UTF8.GetBytes(text.Replace(part, replacement))))!;
        Assert.That(error.Message, Does.Contain("géométrie").And.Contain(cause));
        Assert.That(error.Line, Is.EqualTo(line));
    }

    [Test]
    public void WhatCannotBeReadIsRefusedWithTheReason()
    {
        string json = GeometryText.Write(Domain.Disc(), "geomdl"), mesh = GeometryText.Write(Domain.Disc(), "MFEM");
        (string Text, string Cause)[] cases =
        [
            (json.Replace("\"control_points\"", "\"trims\": {\"count\": 1, \"data\": [{}]}, \"control_points\""),
                "line 4: patch 1 is trimmed"),
            (json.Replace("surface", "curve"), "a surface or a volume"), (mesh + "periodic\n1\n0\n1\n1\n", "periodic"),
            ("<xml>" + string.Concat(Enumerable.Repeat("<a>", 100_000)), "nested"),
            ("{\"a\":" + new string('[', 100_000), "depth"),
            ("# nothing\n", "no geometry"),
        ];
        foreach (string text in new[] { $"<{new string('a', 9999)}></b>", $"{{\"a\": t{new string('a', 9999)}}}" })
            Assert.That(() => Domain.Parse(text), Throws.TypeOf<InvalidInputException>().With.Message.Length.LessThan(300));
        foreach (var (text, cause) in cases)
            Assert.That(() => Domain.Parse(text), Throws.TypeOf<InvalidInputException>().With.Message.Contains(cause));
        Assert.That(() => Load(Gzip(json)[..^20]), Throws.TypeOf<InvalidInputException>().With.Message.Contains("gzip"));
        Assert.That(() => Load([1, 2, 0, 0, 7]), Throws.TypeOf<InvalidInputException>().With.Message.Contains("not a text file"));
        Assert.That(() => Domain.Load("absent.txt"),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains("no such file"));
    }

    /// <summary>
    /// One cubic patch with the identity map. Its labels make some edges run backwards, and the list of points is laid out
    /// here from MFEM's description: corners, edges from the lower label, faces in their own frames, the inside.
    /// </summary>
    [Test]
    public void MfemsGlobalFormIsDecoded()
    {
        int[] labels = [5, 0, 3, 6, 1, 7, 2, 4];
        double[][] corners = [[0, 0, 0], [3, 0, 0], [3, 3, 0], [0, 3, 0], [0, 0, 3], [3, 0, 3], [3, 3, 3], [0, 3, 3]];
        int[][] edges = [[0, 1], [3, 2], [4, 5], [7, 6], [0, 3], [1, 2], [4, 7], [5, 6], [0, 4], [1, 5], [2, 6], [3, 7]];
        int[][] faces = [[3, 2, 1, 0], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7], [4, 5, 6, 7]];
        int[] inner = [1, 2];
        double[] Step(int origin, int first, int i, int second, int j) =>
            [.. corners[origin].Select((x, c) => x + (i * (corners[first][c] - x) + j * (corners[second][c] - x)) / 3)];
        double[][] points =
        [
            .. corners.Zip(labels).OrderBy(pair => pair.Second).Select(pair => pair.First),
            .. from edge in edges let ends = edge.OrderBy(c => labels[c]).ToArray() from i in inner
                select Step(ends[0], ends[1], i, 0, 0),
            .. from face in faces from j in inner from i in inner select Step(face[0], face[1], i, face[3], j),
            .. from k in inner from j in inner from i in inner select new double[] { i, j, k },
        ];
        Patch patch = Domain.Parse($"""
            MFEM NURBS mesh v1.1
            dimension 3 elements 1  1 5 {string.Join(' ', labels)}
            boundary 0 edges 12 {string.Join(' ', edges.Select(edge => $"0 {labels[edge[0]]} {labels[edge[1]]}"))}
            vertices 8 knotvectors 1  3 4 0 0 0 0 1 1 1 1
            spacing 1  0 0 1 0 1
            unitweights FiniteElementSpace FiniteElementCollection: NURBS3 VDim: 3 Ordering: 0
            {string.Join(' ', from c in Enumerable.Range(0, 3) from point in points select point[c])}
            """).Patches[0];
        Assert.That(patch.Points, Is.EqualTo(Enumerable.Range(0, 64).SelectMany(i => new double[] { i % 4, i / 4 % 4, i / 16 })));
    }

    [GeneratedRegex(@"(?<![v""\d.])\d+\.\d+(E-\d+)?")]
    private static partial Regex Decimal();

    private static Domain Load(byte[] bytes)
    {
        string path = Path.Combine(Path.GetTempPath(), $"géométrie {Guid.NewGuid()}");
        File.WriteAllBytes(path, bytes);
        try
        {
            return Domain.Load(path);
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static byte[] Gzip(string text)
    {
        var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionMode.Compress)) stream.Write(Encoding.UTF8.GetBytes(text));
        return packed.ToArray();
    }

    private static void AssertIsUnitSquare(Domain domain)
    {
        AssertSamePatches(domain, Domain.Box((0, 1), (0, 1)));
        Assert.That(domain.Boundaries.Select(sides => sides.Single().Side), Is.EqualTo(new[] { 1, 2, 3, 4 }));
    }

    private static void AssertSamePatches(Domain actual, Domain expected)
    {
        static IEnumerable<double> Numbers(Patch patch) =>
            [.. patch.Knots.SelectMany(t => t), .. patch.Points, .. patch.Weights ?? []];
        Assert.That(actual.Patches.SelectMany(Numbers), Is.EqualTo(expected.Patches.SelectMany(Numbers)).Within(1e-14));
    }
}
