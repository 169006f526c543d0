using System.Text;
using Microsoft.Win32.SafeHandles;

namespace FastHBSpline.RankHost;

internal static class Output
{
    /// <summary>
    /// Writes one whole line. mpirun gives each rank a terminal, to which <see cref="Console"/> would send escape codes.
    /// </summary>
    public static void Line(string text)
    {
        using var handle = new SafeFileHandle(1, ownsHandle: false);
        using var stream = new FileStream(handle, FileAccess.Write, bufferSize: 0);
        stream.Write(Encoding.UTF8.GetBytes(text + "\n"));
    }
}
