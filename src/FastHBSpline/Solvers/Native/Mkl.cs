namespace FastHBSpline.Solvers.Native;

/// <summary>Finds MKL's dispatcher, <c>mkl_rt</c>, wherever its various distributions put it.</summary>
internal static class Mkl
{
    public const string HowToInstall =
        "Reference the NuGet package MKL.NET.linux-x64, MKL.NET.win-x64 or MKL.NET.osx-x64; or install oneMKL and set MKLROOT; " +
        "or install mkl with conda or pip and activate that environment; or give solver.mkl_path or the variable " +
        PathVariable + ".";

    private const string PathVariable = "FASTHB_MKL_PATH";
    private const string Symbol = "pardiso_64";

    private static readonly Lazy<LoadedLibrary> Installed = new(() => Search(null, Environment.GetEnvironmentVariable));

    /// <summary>The library at the user's path, or else the one that is installed.</summary>
    public static LoadedLibrary Find(string? path) =>
        string.IsNullOrEmpty(path) ? Installed.Value : Search(path, Environment.GetEnvironmentVariable);

    public static LoadedLibrary Search(string? path, Func<string, string?> variable)
    {
        // The MKL.NET packages rename the dispatcher to the plain name; all others have a version in it.
        string[] names = LoadedLibrary.FileNames("mkl_rt", 3, 2, 1);
        if ((path ?? variable(PathVariable)) is { Length: > 0 } given)
        {
            given = Path.GetFullPath(given);
            return Directory.Exists(given)
                ? LoadedLibrary.Find([given], names, Symbol)
                : LoadedLibrary.Find([Path.GetDirectoryName(given) ?? given], [Path.GetFileName(given)], Symbol);
        }

        string? oneApi = !OperatingSystem.IsWindows() ? "/opt/intel/oneapi/mkl/latest"
            : variable("ProgramFiles(x86)") is { } programs ? Path.Combine(programs, "Intel", "oneAPI", "mkl", "latest")
            : null;
        return LoadedLibrary.Find(
        [
            LoadedLibrary.UsualPlaces,
            .. Under(variable("MKLROOT") ?? oneApi, "lib", "lib/intel64", "bin", "redist/intel64"),
            .. Under(variable("CONDA_PREFIX"), "lib", "Library/bin"),
            .. Under(variable("VIRTUAL_ENV"), "lib", "Library/bin"),
            .. Under(variable("HOME"), ".local/lib"),
        ], names, Symbol);
    }

    private static IEnumerable<string> Under(string? root, params string[] folders) =>
        string.IsNullOrEmpty(root) ? [] : folders.Select(folder => Path.Combine(root, folder));
}
