using System.Runtime.InteropServices;
using System.Text;

namespace FastHBSpline.Storage;

/// <summary>Writes the values of a saved run as they lie in memory, which is little-endian, and sums them up.</summary>
internal sealed class BodyWriter(Stream stream)
{
    // A span of bytes cannot cover the longest array.
    internal const int ChunkItems = 1 << 20;

    public long Length { get; private set; }

    public uint Checksum { get; private set; }

    public void Flag(bool value) => Items<byte>([value ? (byte)1 : (byte)0]);

    public void Int(int value) => Items([value]);

    public void Long(long value) => Items([value]);

    public void Real(double value) => Items([value]);

    public void Text(string value) => Array<byte>(Encoding.UTF8.GetBytes(value));

    public void OptionalInt(int? value)
    {
        Flag(value.HasValue);
        if (value is { } given) Int(given);
    }

    public void OptionalReal(double? value)
    {
        Flag(value.HasValue);
        if (value is { } given) Real(given);
    }

    public void Optional<T>(T? value, Action<T> write) where T : class
    {
        Flag(value is not null);
        if (value is not null) write(value);
    }

    public void Array<T>(ReadOnlySpan<T> values) where T : unmanaged
    {
        Int(values.Length);
        for (; values.Length > ChunkItems; values = values[ChunkItems..]) Items(values[..ChunkItems]);
        Items(values);
    }

    public void List<T>(IReadOnlyCollection<T> items, Action<T> write)
    {
        Int(items.Count);
        foreach (T item in items) write(item);
    }

    public void Items<T>(ReadOnlySpan<T> values) where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        stream.Write(bytes);
        Length += bytes.Length;
        Checksum = Envelope.Crc32C(Checksum, bytes);
    }
}
