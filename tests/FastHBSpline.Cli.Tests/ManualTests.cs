using System.Text.RegularExpressions;

namespace FastHBSpline.Cli.Tests;

public sealed partial class ManualTests : CommandTest
{
    /// <summary>Saves each listing whose first line names a file, and runs each shell listing that calls fasthb.</summary>
    [TestCase("README.md", "pipe.html")]
    [TestCase("docs/tutorial.md", "pipe.vtu")]
    [TestCase("docs/command.md", "peak.run")]
    public void TheCommandsOfAPageRun(string page, string product)
    {
        foreach (Match listing in Listing().Matches(File.ReadAllText(Path.Combine(Prerequisites.Root, page))))
        {
            string text = listing.Groups["text"].Value;
            if (listing.Groups["file"].Success) Write(listing.Groups["file"].Value, text);
            if (listing.Groups["language"].Value == "sh" && text.Contains("fasthb "))
                Assert.That(Shell(text).Expect(0).Errors, Is.Empty);
        }

        Assert.That(At(product), Does.Exist);
    }

    [Test]
    public void EveryLinkLeadsToAFile()
    {
        string[] pages = [.. Directory.GetFiles(Prerequisites.Root, "*.md"),
            .. Directory.GetFiles(Path.Combine(Prerequisites.Root, "docs"), "*.md")];
        string[] targets =
        [
            .. from page in pages
               from link in Link().Matches(Listing().Replace(File.ReadAllText(page), ""))
               select Path.Combine(Path.GetDirectoryName(page)!, link.Groups["path"].Value),
        ];

        Assert.That(targets, Is.Not.Empty);
        Assert.That(targets.Where(target => !Path.Exists(target)), Is.Empty);
    }

    [GeneratedRegex(@"^```(?<language>\w*)\n(?<text>(# (?<file>\w+\.\w+))?.*?)^```",
        RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Listing();

    [GeneratedRegex(@"\]\((?!https?:)(?<path>[^)#]+)[^)]*\)")]
    private static partial Regex Link();
}
