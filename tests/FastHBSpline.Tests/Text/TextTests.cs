using System.IO.Compression;
using FastHBSpline.Text;

namespace FastHBSpline.Tests.Text;

internal sealed class TextTests
{
    [TestCase("1.0D-3", 1e-3)]
    [TestCase("\u22122.5d+1", -25)]
    [TestCase("1e\u20132", 0.01)]
    [TestCase("+.5", 0.5)]
    [SetCulture("de-DE")]
    public void NumbersAreReadAsPeopleWriteThem(string text, double value) =>
        Assert.That(NumberText.Parse(text), Is.EqualTo(value));

    [TestCase("1,5", "comma")]
    [TestCase("1,000.5", "comma")]
    [TestCase("1e999", "not a finite number")]
    [TestCase("1.2.3", "not a number")]
    public void ABadNumberGetsItsCause(string text, string cause) =>
        Assert.That(() => NumberText.Parse(text), Throws.TypeOf<InvalidInputException>().With.Message.Contains(cause));

    [Test]
    public void ALegacyCodePageKeepsItsAccentsAndDashes() =>
        Assert.That(TextFile.Decode([0xE9, 0x20, 0x96, 0x31, 0x0D, 0x0A]), Is.EqualTo("é \u20131\n"));

    [Test]
    public void TheSizeLimitHoldsAfterDecompressionToo()
    {
        string path = Path.GetTempFileName();
        try
        {
            using (var packed = new GZipStream(File.Create(path), CompressionMode.Compress)) packed.Write(new byte[100_000]);
            Assert.That(() => TextFile.Read(path, 10_000),
                Throws.TypeOf<InvalidInputException>().With.Message.Contains("larger than"));
        }
        finally
        {
            File.Delete(path);
        }
    }
}
