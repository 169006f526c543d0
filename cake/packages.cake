// What is released: the NuGet packages and the C library. They build in a folder of their own, as they carry a version.

const string packageFolder = "artifacts/packages";

// The newest tag vX.Y.Z; with N commits after it, the next patch as -dev.N. Before the first tag, 0.1.0-dev.N.
string VersionFromGit()
{
    string Git(string arguments)
    {
        var settings = new ProcessSettings { Arguments = arguments, RedirectStandardOutput = true, RedirectStandardError = true };
        return StartProcess("git", settings, out var lines) == 0 ? lines.First() : null;
    }

    string commits = Has("git") ? Git("rev-list --count HEAD") : null;
    if (commits is null)
        throw new CakeException("The version comes from git, and this is no clone. Pass --package-version=X.Y.Z.");
    if (Git("describe --tags --abbrev=0 --match v[0-9]*") is not { } tag) return $"0.1.0-dev.{commits}";

    string since = Git($"rev-list --count {tag}..HEAD");
    if (since == "0") return tag[1..];
    if (!System.Version.TryParse(tag[1..], out var last)) return $"{tag[1..]}.dev.{since}";
    return $"{last.Major}.{last.Minor}.{last.Build + 1}-dev.{since}";
}

string packageVersion = Argument<string>("package-version", null);

string PackageVersion() => packageVersion ??= VersionFromGit();

// The target Build has run the analyzers on the same sources.
void Release(params string[] arguments) => Run("dotnet",
    [.. arguments, "--artifacts-path", "artifacts/release", "-p:Releasing=true",
        $"-p:Version={PackageVersion()}", "-p:RunAnalyzers=false"]);

Task("Pack")
    .Description("Builds the NuGet packages of the library, the problem-file library and the tool into artifacts/packages.")
    .Does(() =>
    {
        CleanDirectory(packageFolder);
        // Precompiled code would tie the tool to one platform.
        foreach (string project in new[] { "FastHBSpline", "FastHBSpline.ProblemFiles", "FastHBSpline.Cli" })
            Release("pack", $"src/{project}", "--output", packageFolder, "-p:PublishReadyToRun=false");
    });

Task("Kernels")
    .Description("Compiles the C library's kernels with NativeAOT, one for each instruction set, into artifacts/kernels.")
    .WithCriteria(IsRunningOnLinux() && HasCToolchain(), "the C library needs Linux, CMake and a C compiler")
    .IsDependeeOf("Sanitize")
    .Does(() =>
    {
        bool x64 = System.Runtime.Intrinsics.X86.X86Base.X64.IsSupported;
        CleanDirectory("artifacts/kernels");
        foreach (string kernel in x64 ? ["avx512", "avx2"] : new[] { "baseline" })
        {
            string output = $"artifacts/release/kernel-{kernel}";
            Release("publish", "src/FastHBSpline.Native", "--use-current-runtime", $"-p:Kernel={kernel}", "--output", output);
            CopyFile($"{output}/FastHBSpline.Native.so", $"artifacts/kernels/libfasthb_{kernel}.so");
            CopyDirectory($"{output}/notices", "artifacts/kernels/dotnet");

            byte[] symbols = System.IO.File.ReadAllBytes($"{output}/FastHBSpline.Native.so.dbg");
            if (symbols.AsSpan().IndexOf("CSparse_CSparse_"u8) >= 0)
                throw new CakeException("CSparse, which is LGPL, was linked in.");
        }

        System.IO.File.WriteAllText("artifacts/kernels/version.txt", PackageVersion());
    });

void InstallCLibrary(string prefix) =>
    Run("cmake", "--install", "artifacts/native", "--prefix", MakeAbsolute(Directory(prefix)).FullPath);

Task("CLibrary")
    .Description("Builds the C library, with the shims, in artifacts/native.")
    .IsDependentOn("Kernels")
    .Does(() =>
    {
        if (!FileExists("artifacts/kernels/version.txt"))
            throw new CakeException("The C library needs Linux, CMake and a C compiler.");
        Run("cmake", "-S", "native", "-B", "artifacts/native", "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_INSTALL_LIBDIR=lib");
        Run("cmake", "--build", "artifacts/native", "--parallel");
    });

Task("Install")
    .Description("Installs the C library, its header and its CMake and pkg-config files in --prefix (artifacts/install).")
    .IsDependentOn("CLibrary")
    .Does(() => InstallCLibrary(Argument("prefix", "artifacts/install")));

Task("EmbeddingReport")
    .Description("Times the C library against the managed one, and rewrites perf-reports/embedding.md.")
    .IsDependentOn("CLibrary")
    .IsDependeeOf("PerfReports")
    .Does(() => Bench("embedding", "artifacts/native/interface/libfasthb.so"));
