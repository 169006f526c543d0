using System.Runtime.InteropServices;
using FastHBSpline.Solvers.Native;

namespace FastHBSpline.Solvers.Petsc;

/// <summary>The library built from <c>native/shims/fasthb_mpi.c</c> and <c>fasthb_petsc.c</c>.</summary>
internal static unsafe class PetscShim
{
    public const string HowToInstall =
        "Install PETSc 3.18 or later and MPI (Debian: libpetsc-real-dev openmpi-bin). " + BackendCatalog.HowToBuildShims;

    private static readonly Lazy<LoadedLibrary> Shim =
        new(() => LoadedLibrary.Find(LoadedLibrary.FileNames("fasthb_petsc"), "fasthb_petsc_create"));

    /// <summary>Held during every call: PETSc is not thread-safe, even for separate objects.</summary>
    public static Lock Gate { get; } = new();

    public static LoadedLibrary Library => Shim.Value;

    /// <summary>The text of the calling thread's last failure.</summary>
    public static string LastError =>
        Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)Export("fasthb_shim_error"))())?.Trim().TrimEnd('.') ?? "";

    public static nint Export(string symbol) => Library.Require("petsc", HowToInstall).Export(symbol);

    public static string Version()
    {
        int* version = stackalloc int[4];
        ((delegate* unmanaged<int*, void>)Export("fasthb_petsc_version"))(version);
        return Invariant($"PETSc {version[0]}.{version[1]}.{version[2]} with {version[3]}-bit indices");
    }
}
