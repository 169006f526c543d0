using System.Diagnostics;

namespace FastHBSpline.Tests.Files;

public class AtomicFileTests
{
    private string folder = "";

    private string Target => Path.Combine(folder, "résultat 1.txt");

    [SetUp]
    public void CreateFolder() => folder = Directory.CreateTempSubdirectory("fasthb").FullName;

    [TearDown]
    public void DeleteFolder() => Directory.Delete(folder, recursive: true);

    [Test]
    public void TheOldFileStaysUntilTheNewOneIsWhole()
    {
        File.WriteAllText(Target, "old");
        AtomicFile.Write(Target, stream =>
        {
            using var writer = new StreamWriter(stream) { AutoFlush = true };
            writer.Write("new");
            Assert.That(File.ReadAllText(Target), Is.EqualTo("old"));
        });
        Assert.That(Directory.GetFiles(folder).Select(File.ReadAllText), Is.EqualTo(new[] { "new" }));
    }

    [Test]
    public void AFullDiskKeepsTheOldFileAndLeavesNothingBehind()
    {
        File.WriteAllText(Target, "old");
        Assert.Throws<ResourceLimitException>(() => AtomicFile.Write(Target, stream =>
        {
            stream.Write(new byte[100_000]);
            throw new IOException("No space left on device");
        }));
        Assert.That(Directory.GetFiles(folder).Select(File.ReadAllText), Is.EqualTo(new[] { "old" }));
    }

    [Test]
    public void TheCheckFindsBadPathsAndChangesNothing()
    {
        AtomicFile.CheckWritable(Target);
        Assert.That(Directory.GetFileSystemEntries(folder), Is.Empty);
        Assert.That(
            () => AtomicFile.CheckWritable(folder), Throws.TypeOf<InvalidInputException>().With.Message.Contains("a folder"));
        Assert.That(
            () => AtomicFile.CheckWritable(Path.Combine(Target, "a")), Throws.Exception.With.Message.Contains("does not exist"));
        Assert.Throws<InvalidInputException>(() => AtomicFile.CheckWritable(""));
    }

    [Test, Platform(Exclude = "Win")]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void ALinkAndThePermissionsAreKept()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.WriteAllText(Target, "");
        File.SetUnixFileMode(Target, Private);
        string link = File.CreateSymbolicLink(Path.Combine(folder, "link"), Target).FullName;
        AtomicFile.Write(link, stream => stream.Write("new"u8));
        Assert.That((File.ReadAllText(Target), File.GetUnixFileMode(Target), new FileInfo(link).LinkTarget),
            Is.EqualTo(("new", Private, Target)));
    }

    [Test, Platform(Exclude = "Win")]
    public async Task APipeIsWrittenNotReplaced()
    {
        using (var maker = Process.Start("mkfifo", [Target])) await maker.WaitForExitAsync();
        AtomicFile.CheckWritable(Target);
        Task<string> read = Task.Run(() => File.ReadAllText(Target));
        AtomicFile.Write(Target, stream => stream.Write("through"u8));
        Assert.That(await read, Is.EqualTo("through"));
        Assert.That(new FileInfo(Target).Length, Is.Zero);
    }
}
