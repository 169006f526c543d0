using System.Diagnostics;
using System.Text.Json.Nodes;

namespace FastHBSpline.Cli.Tests.Support;

/// <summary>What a process left behind.</summary>
public sealed record Finished(int Status, string Output, string Errors)
{
    /// <summary>Standard output as one JSON value. Anything else on it is an error.</summary>
    public JsonNode Json => JsonNode.Parse(Output)!;

    public static Finished Await(Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(TimeSpan.FromMinutes(2)))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"The process hangs, after printing:\n{output.Result}{errors.Result}");
            }

            return new Finished(process.ExitCode, output.Result, errors.Result);
        }
    }

    /// <summary>Asserts the exit status, that standard error has each of the phrases, and that it has no stack trace.</summary>
    public Finished Expect(int status, params string[] phrases)
    {
        Assert.That(Status, Is.EqualTo(status), Output + Errors);
        foreach (string phrase in phrases) Assert.That(Errors, Does.Contain(phrase));
        Assert.That(Errors, Does.Not.Contain("Exception"));
        return this;
    }
}
