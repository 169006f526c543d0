namespace FastHBSpline.Solvers.Native;

/// <summary>
/// Holds SuiteSparse to the caller's thread count while a call lasts. OpenBLAS has one count for the whole process, so calls
/// that overlap get one thread each, and the last of them restores the host's count.
/// </summary>
internal readonly unsafe ref struct BlasThreads
{
    private static readonly Lock Gate = new();
    private static int calls, hostCount;

    private readonly delegate* unmanaged<int, void> setCount, setOpenMpLevels;
    private readonly int hostLevels;

    public BlasThreads(LoadedLibrary library, int threads)
    {
        // CHOLMOD's own OpenMP loops take four threads whatever the machine, and those spin against the BLAS's.
        // This setting, which belongs to the calling thread, makes them serial.
        var getLevels = (delegate* unmanaged<int>)library.OptionalExport("omp_get_max_active_levels");
        var getKind = (delegate* unmanaged<int>)library.OptionalExport("openblas_get_parallel");
        const int OpenMpBuild = 2;
        if (getLevels is not null && getKind is not null && getKind() != OpenMpBuild)
        {
            hostLevels = getLevels();
            setOpenMpLevels = (delegate* unmanaged<int, void>)library.Export("omp_set_max_active_levels");
            setOpenMpLevels(0);
        }

        setCount = (delegate* unmanaged<int, void>)library.OptionalExport("openblas_set_num_threads");
        if (setCount is null) return;
        var getCount = (delegate* unmanaged<int>)library.Export("openblas_get_num_threads");
        lock (Gate)
        {
            if (calls++ == 0) hostCount = getCount();
            setCount(calls == 1 ? Math.Min(threads, hostCount) : 1);
        }
    }

    public void Dispose()
    {
        if (setOpenMpLevels is not null) setOpenMpLevels(hostLevels);
        if (setCount is null) return;
        lock (Gate)
        {
            if (--calls == 0) setCount(hostCount);
        }
    }
}
