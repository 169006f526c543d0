namespace FastHBSpline.Numerics;

/// <summary>Refuses work that is predicted not to fit, before its memory is allocated.</summary>
internal static class MemoryGuard
{
    /// <summary>The caller's limit, or else the runtime's, which honours a container's limit and the GC's hard limit.</summary>
    public static long Available(Execution execution) =>
        Math.Min(execution.MemoryLimit ?? long.MaxValue, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    /// <exception cref="ResourceLimitException">If <paramref name="bytes"/> do not fit.</exception>
    public static void Require(double bytes, Execution execution, string what, string wayOut)
    {
        long available = Available(execution);
        if (bytes > available)
            throw new ResourceLimitException(
                $"{what} needs about {Format(bytes)} of memory, but {Format(available)} is available. {wayOut}");
    }

    public static string Format(double bytes) =>
        bytes < 1e9 ? Invariant($"{bytes / 1e6:0.#} MB") : Invariant($"{bytes / 1e9:#,0.#} GB");
}
