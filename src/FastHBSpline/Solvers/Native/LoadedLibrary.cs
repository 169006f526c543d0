using System.Runtime.InteropServices;

namespace FastHBSpline.Solvers.Native;

/// <summary>The outcome of a search for a native library. One that was found stays loaded until the process ends.</summary>
/// <param name="Handle">Zero if none was found.</param>
/// <param name="Location">The path or name under which it was found.</param>
/// <param name="Searched">Each place that was tried, with the reason if a file there could not be used.</param>
internal sealed record LoadedLibrary(nint Handle, string Location, IReadOnlyList<string> Searched)
{
    /// <summary>The variable that names the folders of our shims and of UMFPACK, separated as in PATH.</summary>
    public const string PathVariable = "FASTHB_NATIVE_PATH";

    /// <summary>In a list of folders: beside the program, in its NuGet packages, and on the system's library path.</summary>
    public const string UsualPlaces = "";

    public bool IsFound => Handle != 0;

    /// <summary>Searches the folders of <see cref="PathVariable"/> first, and then the usual places.</summary>
    public static LoadedLibrary Find(string[] names, string symbol)
    {
        string folders = Environment.GetEnvironmentVariable(PathVariable) ?? "";
        return Find([.. folders.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries), UsualPlaces], names, symbol);
    }

    /// <summary>Loads the first of the named files that exports <paramref name="symbol"/>.</summary>
    public static LoadedLibrary Find(IEnumerable<string> folders, string[] names, string symbol)
    {
        var searched = new List<string>();
        foreach (string folder in folders)
        {
            bool usual = folder == UsualPlaces;
            searched.Add($"{string.Join(", ", names)} " +
                (usual ? "beside the program and on the library path" : $"in {folder}"));
            foreach (string name in names)
            {
                string path = Path.GetFullPath(Path.Combine(usual ? AppContext.BaseDirectory : folder, name));
                nint handle = 0;
                if (File.Exists(path)) handle = Load(path, searched);
                else if (usual) NativeLibrary.TryLoad(path = name, typeof(LoadedLibrary).Assembly, null, out handle);

                if (handle == 0) continue;
                if (NativeLibrary.TryGetExport(handle, symbol, out _)) return new(handle, path, searched);
                searched.Add($"{path} loads, but does not export {symbol}");
                NativeLibrary.Free(handle);
            }
        }

        return new(0, "", searched);
    }

    /// <summary>The platform's file names for a library: those with these versions, and then the plain one.</summary>
    public static string[] FileNames(string name, params int[] versions) =>
    [
        .. versions.Select(version => FileName(name, Invariant($".{version}"))),
        FileName(name, ""),
    ];

    public nint Export(string symbol) => NativeLibrary.TryGetExport(Handle, symbol, out nint address)
        ? address
        : throw new SolverException(SolverFailure.MissingLibrary,
            $"{Location} does not export {symbol}. It may belong to another version; build or install it again.");

    /// <summary>A function of the library or, on Unix, of one that it links. Zero if there is none.</summary>
    public nint OptionalExport(string symbol) => NativeLibrary.TryGetExport(Handle, symbol, out nint address) ? address : 0;

    /// <exception cref="SolverException">If the library was not found.</exception>
    public LoadedLibrary Require(string solver, string howToInstall) => IsFound
        ? this
        : throw new SolverException(SolverFailure.MissingLibrary,
            $"{solver}: its library was not found. {howToInstall} Or use solver.backend = \"auto\". " +
            $"Searched: {string.Join("; ", Searched)}.");

    private static string FileName(string name, string version) =>
        OperatingSystem.IsWindows() ? $"{name}{version}.dll"
        : OperatingSystem.IsMacOS() ? $"lib{name}{version}.dylib"
        : $"lib{name}.so{version}";

    private static nint Load(string path, List<string> searched)
    {
        try
        {
            return NativeLibrary.Load(path);
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            // The loader's own words, such as the name of a missing dependency, come last.
            searched.Add($"{path} does not load: {error.Message.Trim().Split('\n')[^1]}");
            return 0;
        }
    }
}
