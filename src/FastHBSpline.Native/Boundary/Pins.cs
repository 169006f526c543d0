using System.Buffers;
using System.Text;

namespace FastHBSpline.Native;

/// <summary>Managed arrays that C has pointers into. They neither move nor die until <see cref="Clear"/>.</summary>
internal sealed unsafe class Pins
{
    private readonly List<MemoryHandle> handles = [];

    public T* Add<T>(ReadOnlyMemory<T> array) where T : unmanaged
    {
        handles.Add(array.Pin());
        return (T*)handles[^1].Pointer;
    }

    public byte* Add(string text) => Add<byte>(Encoding.UTF8.GetBytes(text + '\0'));

    public byte* AddLines(IEnumerable<string> lines) => Add(string.Join('\n', lines));

    public void Clear()
    {
        foreach (MemoryHandle handle in handles) handle.Dispose();
        handles.Clear();
    }
}
