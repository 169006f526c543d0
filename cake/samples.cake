// The examples and the manual's C# samples are programs. They are joined into one, since each build takes seconds.
// A sample's fence may say "csharp compile-only" if it needs a user's file or MPI, or "csharp excerpt" if it quotes the library.

IEnumerable<(string File, int Line, string[] Code, bool Runs)> SamplesIn(string page)
{
    string[] lines = System.IO.File.ReadAllLines(page);
    if (page.EndsWith(".cs")) yield return (page, 1, lines, true);
    for (int n = 0; n < lines.Length; n++)
    {
        if (lines[n].Trim() is not ("```csharp" or "```csharp compile-only")) continue;
        int end = Array.FindIndex(lines, n, line => line.Trim() == "```");
        yield return (page, n + 2, lines[(n + 1)..end], lines[n].Trim() == "```csharp");
    }
}

// As in a Program.cs, a sample is using directives, statements and then types. The statements become a method.
string AsClass((string File, int Line, string[] Code, bool Runs) sample, int number)
{
    bool Matches(string line, string pattern) => System.Text.RegularExpressions.Regex.IsMatch(line, pattern);
    bool IsDirective(string line) => Matches(line, @"^(using [\w.]+;|#:)");
    int types = Array.FindIndex(sample.Code,
        line => Matches(line, @"^((public|internal|sealed|static) )*(class|record|struct) "));
    if (types < 0) types = sample.Code.Length;
    string statements = string.Join('\n', sample.Code[..types].Select(line => IsDirective(line) ? "" : line));
    return $$"""
        namespace Sample{{number}}
        {
        {{string.Join('\n', sample.Code.Where(line => IsDirective(line) && line[0] != '#'))}}
        [Sample(@"{{sample.File}}:{{sample.Line}}", {{(sample.Runs ? "true" : "false")}})]
            sealed class Program : Given { public override int Run() {
        #line {{sample.Line}} "{{sample.File}}"
        {{statements}}
        return 0; } }
        #line {{sample.Line + types}} "{{sample.File}}"
        {{string.Join('\n', sample.Code[types..])}}
        #line default
        }
        """;
}

Task("Samples")
    .Description("Compiles and runs the C# examples, and the C# samples of the README and the manual.")
    .IsDependeeOf("Checks")
    .Does(() =>
    {
        var pages = new[] { "examples/*.cs", "*.md", "docs/*.md", "packaging/*.md" }
            .SelectMany(pattern => GetFiles($"./{pattern}"));
        EnsureDirectoryExists("artifacts/samples");
        System.IO.File.WriteAllLines("artifacts/samples/Samples.cs",
            pages.SelectMany(page => SamplesIn(page.FullPath)).Select(AsClass));
        Run("dotnet", "run", "--project", "tests/FastHBSpline.Samples");

        // One example also runs the way that the manual gives.
        Run("dotnet", "run", "examples/OwnSolver.cs");
    });
