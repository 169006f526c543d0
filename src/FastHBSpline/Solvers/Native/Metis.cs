using System.Runtime.InteropServices;

namespace FastHBSpline.Solvers.Native;

/// <summary>When SuiteSparse should order by nested dissection, and how to let it do so safely.</summary>
internal static unsafe class Metis
{
    private static readonly Lock Gate = new();

    /// <summary>
    /// Dissection takes as long as some 15,000 operations for each nonzero, and saves about half of the factorisation.
    /// </summary>
    public static bool IsWorthwhile(double flopsWithMinimumDegree, int nonzeros) => flopsWithMinimumDegree > 30_000.0 * nonzeros;

    /// <summary>
    /// Runs an analysis that calls METIS. METIS draws from the C library's one random sequence, so only one runs at a time.
    /// It also replaces two signal handlers and puts them back without their flags, which would break the runtime's.
    /// </summary>
    public static int Run(Func<int> analysis)
    {
        const int Abort = 6, Terminate = 15, RoomForSigaction = 256;
        byte* onAbort = stackalloc byte[RoomForSigaction], onTerminate = stackalloc byte[RoomForSigaction];
        lock (Gate)
        {
            if (!NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "sigaction", out nint address))
                return analysis();
            var sigaction = (delegate* unmanaged<int, byte*, byte*, int>)address;
            sigaction(Abort, null, onAbort);
            sigaction(Terminate, null, onTerminate);
            int status = analysis();
            sigaction(Abort, onAbort, null);
            sigaction(Terminate, onTerminate, null);
            return status;
        }
    }
}
