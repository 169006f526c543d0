using System.Text.RegularExpressions;
using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests;

/// <summary>The library's folders depend one way, in the order that docs/architecture.md gives.</summary>
public partial class ArchitectureTests
{
    [Test]
    public void NoFolderNamesATypeOfAFolderAboveIt()
    {
        string[] order = [.. File.ReadLines(Path.Combine(Prerequisites.Root, "docs", "architecture.md"))
            .SkipWhile(line => !line.StartsWith("| Folder", StringComparison.Ordinal)).TakeWhile(line => line.StartsWith('|'))
            .SelectMany(row => Quoted().Matches(row.Split('|')[1]).Select(match => match.Groups[1].Value))];
        var code = new DirectoryInfo(Path.Combine(Prerequisites.Root, "src", "FastHBSpline")).GetDirectories()
            .Where(folder => folder.Name is not ("bin" or "obj"))
            .ToDictionary(folder => folder.Name, folder => string.Concat(folder.GetFiles("*.cs", SearchOption.AllDirectories)
                .Select(file => CommentOrString().Replace(File.ReadAllText(file.FullName), ""))));
        Assert.That(code.Keys, Is.EquivalentTo(order));

        // An internal type needs its folder's namespace; a public one is known by its name.
        var faults =
            from upper in order
            from lower in order.SkipWhile(folder => folder != upper).Skip(1)
            from name in PublicType().Matches(code[upper]).Select(match => match.Groups[1].Value).Append($"FastHBSpline.{upper}")
            where Regex.IsMatch(code[lower], $@"(?<![\w.]){Regex.Escape(name)}(\.\w|\?? \w|[>;\[])") && !DeclaresMember(code[lower], name)
            select $"{lower} uses {name} of {upper}";
        Assert.That(faults, Is.Empty);
    }

    // A property or a nested type of the same name is no use of the type.
    private static bool DeclaresMember(string code, string name) =>
        Regex.IsMatch(code, $@"\b(?!using\b|new\b|return\b)\w+[?\]>]* {Regex.Escape(name)}\s*(=>|\{{|,|\))");

    [GeneratedRegex(@"`(\w+)`")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"//.*|""(\\.|[^""\\\n])*""")]
    private static partial Regex CommentOrString();

    [GeneratedRegex(@"^public (?:\w+ )*?(?:class|record struct|record|struct|enum|interface) (\w+)", RegexOptions.Multiline)]
    private static partial Regex PublicType();
}
