namespace FastHBSpline.Cli.Tests;

public sealed class OutputTests : CommandTest
{
    [TestCase("--history no/such/h.csv", "its folder does not exist")]
    [TestCase("--report .", "it is a folder")]
    [TestCase("--save ./p.toml", "would overwrite the input")]
    [TestCase("--history same --report same", "would both write")]
    [TestCase("--vtk u.pvd --history u-0002.vtu", "one of its parts")]
    public void ABadOutputIsRefusedBeforeTheSolve(string options, string cause)
    {
        Finished run = Run(["solve", Write("p.toml", Peak), .. options.Split(' ')]).Expect(2, cause);

        Assert.That(run.Output, Is.Empty);
        Assert.That(Directory.GetFileSystemEntries(Folder), Is.EqualTo(new[] { At("p.toml") }));
        Assert.That(Read("p.toml"), Is.EqualTo(Peak));
    }

    [Test]
    public void NoLinkLeadsAnOutputOverTheGeometry()
    {
        File.Copy(Prerequisites.Shared("reference/geometry/geo_ring.txt"), At("ring.txt"));
        File.SetAttributes(At("ring.txt"), FileAttributes.Normal);
        Write("p.toml", "[domain]\nfile = \"ring.txt\"\n");
        Shell("chmod u+w ring.txt; ln -s . here; ln -s here/ring.txt link").Expect(0);

        Run("solve", "p.toml", "--history", "here/ring.txt").Expect(2, "would overwrite the input");
        Run("assemble", "p.toml", "--matrix", "link").Expect(2, "would overwrite the input");
    }

    [Test]
    public void AFullDiskLeavesTheOldFilesAndTheOtherOutputs()
    {
        Write("p.toml", Peak);
        Directory.CreateDirectory(At("disk"));
        Prerequisites.Require(Shell("unshare -rm mount -t tmpfs tmpfs disk").Status == 0,
            "A small disk needs a private mount namespace.");
        Write("fill.sh", """
            mount -t tmpfs -o size=64k tmpfs disk
            echo old | tee disk/r.html disk/run >/dev/null
            cat /dev/zero >disk/filler 2>/dev/null
            fasthb solve p.toml --report disk/r.html --save disk/run --history h.csv
            status=$?
            rm disk/filler
            cp -a disk after
            exit $status
            """);

        Shell("unshare -rm sh fill.sh").Expect(3, "disk/r.html", "disk/run", "No space left");

        Assert.That(Directory.GetFiles(At("after")).Select(File.ReadAllText), Is.EqualTo(new[] { "old\n", "old\n" }));
        Assert.That(ReadCsv("h.csv"), Has.Count.EqualTo(3));
    }

    [Test]
    public void AFullStandardOutputIsAFailure() => Shell("fasthb example cube >/dev/full").Expect(3, "No space left");

    [Test]
    public void APvdNameGivesEveryStep()
    {
        Succeed("solve", Write("p.toml", Peak), "--vtk", "u.pvd");

        string[] parts =
            [.. System.Xml.Linq.XDocument.Load(At("u.pvd")).Descendants("DataSet").Select(set => set.Attribute("file")!.Value)];
        Assert.That(parts.Select(At), Has.Exactly(3).Items.And.All.Exist);
    }
}
