// Run a target with:  dotnet tool exec cake.tool -- --target=NAME   (--description lists them all)
#load "cake/tools.cake"
#load "cake/*.cake"

Task("Native")
    .Description("Builds the C shims of the native back ends into artifacts/native, if there is a C toolchain.")
    .WithCriteria(() => FileExists("native/CMakeLists.txt"))
    .Does(() =>
    {
        if (!HasCToolchain())
        {
            Skip("the native shims need CMake and a C compiler. The managed solvers work without them");
            return;
        }

        Run("cmake", "-S", "native", "-B", "artifacts/native",
            "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON");
        Run("cmake", "--build", "artifacts/native", "--config", "Release", "--parallel");
    });

Task("Build")
    .Description("Builds everything, optimised, with the analyzers on.")
    .IsDependentOn("Native")
    .Does(() => Run("dotnet", "build", solution, "--configuration", "Release"));

Task("Publish")
    .Description("Publishes the command, compiled ahead of time, as artifacts/fasthb/fasthb.")
    .IsDependentOn("Native")
    .Does(() => Run("dotnet", "publish", "src/FastHBSpline.Cli", "--output", "artifacts/fasthb"));

Task("Cube")
    .Description("Solves the cube example.")
    .IsDependentOn("Publish")
    .Does(() => Run(fasthb, "solve", "--example", "cube"));

Task("Test")
    .Description("Runs all tests.")
    .IsDependentOn("Build")
    .Does(() => Test(solution, "all"));

Task("NarrowVectors")
    .Description("Runs the kernel tests again with AVX-512 turned off, and then with AVX2 turned off too.")
    .IsDependentOn("Build")
    .Does(() =>
    {
        foreach (string instructions in new[] { "AVX512", "AVX2" })
        {
            Test("tests/FastHBSpline.Tests", $"no-{instructions}", "--filter", "TestCategory=Kernel",
                "--environment", $"DOTNET_Enable{instructions}=0", "--", "RunConfiguration.TreatNoTestsAsError=true");
        }
    });

Task("Lint")
    .Description("Runs dotnet format on the C#, mypy on the Python and clang-tidy on the C. The analyzers run in every build.")
    .IsDependentOn("Native")
    .Does(() =>
    {
        Run("dotnet", "format", solution, "--verify-no-changes");

        var python = GetFiles("{bench,examples,tests}/**/*.py")
            .Select(file => file.FullPath).Where(path => !path.Contains("/bin/"));
        if (!Has("mypy")) Skip("the Python is checked by mypy");
        else Run("mypy", ["--disallow-untyped-defs", "--ignore-missing-imports", "--cache-dir=artifacts/mypy", .. python]);

        const string Database = "artifacts/native/compile_commands.json";
        if (!Has("clang-tidy") || !FileExists(Database))
        {
            Skip("the C is linted by clang-tidy, after a CMake build");
            return;
        }

        using var commands = System.Text.Json.JsonDocument.Parse(System.IO.File.ReadAllText(Database));
        var sources = commands.RootElement.EnumerateArray().Select(command => command.GetProperty("file").GetString()).Distinct();
        Run("clang-tidy", ["-p", "artifacts/native", "--quiet", "--warnings-as-errors=*", .. sources]);
    });

Task("Checks")
    .Description("All that CI runs after Lint and Test. A target joins with IsDependeeOf(\"Checks\").")
    .IsDependentOn("NarrowVectors");

RunTarget(Argument("target", "Test"));
