using System.Runtime.InteropServices;
using FastHBSpline.Solvers.Native;
using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.Solvers;

/// <summary>The controls of <c>tests/native/pardiso_double.c</c>. They concern the calling thread.</summary>
internal static unsafe class PardisoDouble
{
    public static string Path
    {
        get
        {
            string path = System.IO.Path.Combine(
                Prerequisites.Root, "artifacts", "native", "tests", LoadedLibrary.FileNames("pardiso_double")[0]);
            Prerequisites.Require(File.Exists(path), "The PARDISO double is not built; run the Cake target Native.");
            return path;
        }
    }

    public static string Breach => Text("pardiso_double_breach");

    public static string Calls => Text("pardiso_double_calls");

    public static int OpenHandles => ((delegate* unmanaged<int>)Export("pardiso_double_open_handles"))();

    public static void Reset(int failingPhase = 0, int error = 0) =>
        ((delegate* unmanaged<int, int, void>)Export("pardiso_double_reset"))(failingPhase, error);

    private static string Text(string symbol) => Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)Export(symbol))())!;

    private static nint Export(string symbol) => NativeLibrary.GetExport(NativeLibrary.Load(Path), symbol);
}
