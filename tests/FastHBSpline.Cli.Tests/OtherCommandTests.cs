using System.Text.Json.Nodes;

namespace FastHBSpline.Cli.Tests;

/// <summary>assemble, profile, inspect and backends.</summary>
public sealed class OtherCommandTests : CommandTest
{
    [Test]
    public void AssembleWritesTheBilinearStencil()
    {
        Write("p.toml", "[domain]\nbox = [[0, 3], [0, 3]]\n[equation]\nsource = 2\n[space]\ndegree = 1\ncells = 3\n");

        Succeed("assemble", "p.toml", "--matrix", "K.mtx", "--rhs", "b.mtx");

        string[] matrix = File.ReadAllLines(At("K.mtx")), load = File.ReadAllLines(At("b.mtx"));
        Assert.That(matrix[..2], Is.EqualTo(new[] { "%%MatrixMarket matrix coordinate real general", "4 4 16" }));
        string[][] entries = [.. matrix[2..].Select(line => line.Split(' '))];
        Assert.That(entries.Select(entry => entry[0] + entry[1]), Is.EqualTo(from i in "1234" from j in "1234" select $"{i}{j}"));
        foreach (string[] entry in entries)
            Assert.That(Number(entry[2]), Is.EqualTo(entry[0] == entry[1] ? 8.0 / 3 : -1.0 / 3).Within(1e-14));
        Assert.That(load[..2], Is.EqualTo(new[] { "%%MatrixMarket matrix array real general", "4 1" }));
        Assert.That(load[2..].Select(Number), Is.EqualTo(new[] { 2.0, 2, 2, 2 }).Within(1e-14));
    }

    [Test]
    public void RepeatedAssemblyHasTheChecksumsOfGismo()
    {
        var expected = ReadCsv(Prerequisites.Shared("workloads/gismo.csv"))
            .Single(row => (row["problem"], row["basis"], row["degree"]) == ("twisted-graded", "standard", "2"));

        JsonNode result = Succeed("assemble", Prerequisites.Shared("workloads/twisted-graded.toml"),
            "--set", "space.degree=2", "--repeat", "3", "--json").Json;

        foreach (string key in new[] { "dofs", "rows", "nonzeros", "trace", "frobenius" })
            Assert.That((double)result[key]!, Is.EqualTo(Number(expected[key])).Within(1e-8).Percent, key);
        Assert.That((int)result["cells"]!, Is.EqualTo(14_848));
        Assert.That(result["seconds"]!.AsArray().GetValues<double>().ToArray(), Has.Length.EqualTo(3).And.All.Positive);
    }

    [Test]
    public void ProfileCountsEachDegreeAndFitsItsTimes()
    {
        JsonNode profile = Succeed("profile", Write("p.toml", Peak), "--degrees", "1,3",
            "--set", "space.cells=10", "--json").Json;

        JsonNode linear = profile["degrees"]![0]!, cubic = profile["degrees"]![1]!;
        Assert.That(((int)linear["dofs"]!, (int)linear["nonzeros"]!), Is.EqualTo((11 * 11, 25 * 25)));
        Assert.That(((int)cubic["dofs"]!, (int)cubic["nonzeros"]!), Is.EqualTo((13 * 13, 65 * 65)));
        double growth = (double)cubic["assemble_seconds"]! / (13 * 13) / ((double)linear["assemble_seconds"]! / (11 * 11));
        Assert.That((double)profile["exponent"]!, Is.EqualTo(Math.Log(growth, 3)).Within(1e-9));
    }

    [Test]
    public void ProfileRefinesEachDegreeJustToTheGivenError()
    {
        JsonNode profile = Succeed("profile", Write("p.toml", Peak), "--degrees", "2..3", "--error", "5e-3", "--json").Json;

        Assert.That((int)profile["cells"]!, Is.EqualTo(32 * 32), "the phases are timed on a mesh that is large enough");
        Assert.That(profile["degrees"]!.AsArray(), Has.Count.EqualTo(2));
        foreach (JsonNode? degree in profile["degrees"]!.AsArray())
        {
            JsonArray steps = degree!["steps"]!.AsArray();
            Assert.That((double)steps[^1]!["h1_error"]!, Is.LessThanOrEqualTo(5e-3));
            Assert.That((double)steps[^2]!["h1_error"]!, Is.GreaterThan(5e-3));
            Assert.That((double)degree["seconds_to_error"]!, Is.EqualTo((double)steps[^1]!["elapsed_seconds"]!));
        }
    }

    [Test]
    public void InspectTellsWhichSideIsWhich()
    {
        string ring = Prerequisites.Shared("reference/geometry/geo_ring.txt");

        JsonNode domain = Succeed("inspect", ring, "--json").Json;

        Assert.That((double)domain["volume"]!, Is.EqualTo(0.75 * Math.PI).Within(1e-9));
        Assert.That(domain["boundaries"]!.AsArray().Select(side => (double)side!["area"]!),
            Is.EqualTo(new[] { Math.PI / 2, Math.PI, 1, 1 }).Within(1e-9));
        Assert.That(Succeed("inspect", ring).Output, Does.Match(@"3 +1 +\(1\.5, 0\) +x 1\.\.2, y = 0 +1:3"));
    }

    [Test]
    public void BackendsSaysWhatRunsAndHowToGetTheRest()
    {
        string output = Succeed("backends", "--mkl-path", "nowhere").Output;

        Assert.That(output,
            Does.Match("iterative +yes").And.Match("pardiso +no").And.Match("(?s)To get pardiso.*Looked for.*nowhere"));
    }
}
