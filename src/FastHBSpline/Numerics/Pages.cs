using System.Runtime.InteropServices;

namespace FastHBSpline.Numerics;

/// <summary>
/// Advice to Linux about the pages of a pinned array. Elsewhere, or if it is declined, only speed and footprint differ.
/// </summary>
internal static unsafe partial class Pages
{
    private const int DontNeed = 4, HugePage = 14;
    private const int LeastBytes = 1 << 18;

    /// <summary>Rounds outwards, so that neighbouring arrays make one range that whole huge pages can cover.</summary>
    public static void PreferHuge<T>(Span<T> array) where T : unmanaged => Advise(array, HugePage, outwards: true);

    /// <summary>Frees the physical memory at once, without waiting for the collector. The contents are lost.</summary>
    public static void Discard<T>(Span<T> array) where T : unmanaged => Advise(array, DontNeed, outwards: false);

    private static void Advise<T>(Span<T> array, int advice, bool outwards) where T : unmanaged
    {
        if (!OperatingSystem.IsLinux() || (long)array.Length * sizeof(T) < LeastBytes) return;
        nuint mask = (nuint)Environment.SystemPageSize - 1;
        fixed (T* first = array)
        {
            nuint start = ((nuint)first + (outwards ? 0 : mask)) & ~mask,
                end = ((nuint)(first + array.Length) + (outwards ? mask : 0)) & ~mask;
            _ = madvise(start, end - start, advice);
        }
    }

    [LibraryImport("libc")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int madvise(nuint address, nuint length, int advice);
}
