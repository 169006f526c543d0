// What all targets share. Paths are relative to the root of the checkout.

const string solution = "FastHBSpline.sln";

// The published command; depend on the target "Publish" to use it.
string fasthb = MakeAbsolute(File(IsRunningOnWindows() ? "artifacts/fasthb/fasthb.exe" : "artifacts/fasthb/fasthb")).FullPath;

// Runs a program with exactly these arguments, and fails the target if it fails.
void Run(string program, params string[] arguments)
{
    using var process = System.Diagnostics.Process.Start(program, arguments);
    process.WaitForExit();
    if (process.ExitCode != 0)
        throw new CakeException($"'{program} {string.Join(' ', arguments)}' ended with status {process.ExitCode}.");
}

bool Has(string program) => Context.Tools.Resolve(IsRunningOnWindows() ? program + ".exe" : program) is not null;

bool HasCToolchain() => Has("cmake") && new[] { "cc", "gcc", "clang", "cl" }.Any(Has);

// Says why a part is left out. CI leaves nothing out.
void Skip(string reason)
{
    if (EnvironmentVariable("CI") == "true") throw new CakeException($"CI skips nothing, but {reason}.");
    Warning("{0}", $"Skipped: {reason}.");
}

// Runs built tests. Their results go to artifacts/test-results/NAME, where .ci/run counts them.
void Test(string project, string name, params string[] options)
{
    string results = $"artifacts/test-results/{name}";
    CleanDirectory(results);
    Run("dotnet", ["test", project, "--configuration", "Release", "--no-build",
        "--logger", "trx", "--results-directory", results, .. options]);
}
