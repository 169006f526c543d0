using System.Collections.Concurrent;

namespace FastHBSpline.Native;

/// <summary>
/// The objects that C holds. A handle is a serial number that is never dereferenced and never issued twice, so a stale or
/// made-up one is simply not found.
/// </summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<nint, Entry> Live = new();

    // Far from every small integer and every address, and a multiple of 16, as hosts expect of a pointer.
    private static long last = 0x0FB5L << 48;

    public static nint Issue(object target)
    {
        nint handle = (nint)Interlocked.Add(ref last, 16);
        Live[handle] = new Entry(target);
        return handle;
    }

    public static Entry? Find(nint handle) => Live.GetValueOrDefault(handle);

    public static void Release(nint handle)
    {
        if (!Live.TryRemove(handle, out Entry? entry))
            throw new MisuseException("The handle was already released, or never issued.");
        entry.Release();
    }
}
