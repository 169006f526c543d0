using System.Runtime.InteropServices;
using System.Text;

namespace FastHBSpline.Storage;

/// <summary>Reads what <see cref="BodyWriter"/> wrote. No count is believed beyond the bytes that are left.</summary>
internal sealed class BodyReader(Stream stream, long length)
{
    public long Remaining { get; private set; } = length;

    public bool Flag() => One<byte>() switch
    {
        0 => false,
        1 => true,
        _ => throw new InvalidInputException("a flag is neither 0 nor 1."),
    };

    public int Int() => One<int>();

    public long Long() => One<long>();

    public double Real() => One<double>();

    public string Text() => Encoding.UTF8.GetString(Array<byte>());

    public int? OptionalInt() => Flag() ? Int() : null;

    public double? OptionalReal() => Flag() ? Real() : null;

    public T? Optional<T>(Func<T> read) where T : class => Flag() ? read() : null;

    /// <summary>One of the numbers below <paramref name="count"/>.</summary>
    public int Choice(int count, string what) =>
        Int() is >= 0 and var choice && choice < count ? choice : throw new InvalidInputException($"it names an unknown {what}.");

    public unsafe T[] Array<T>() where T : unmanaged
    {
        var values = new T[Count(sizeof(T))];
        Span<T> rest = values;
        for (; rest.Length > BodyWriter.ChunkItems; rest = rest[BodyWriter.ChunkItems..]) Fill(rest[..BodyWriter.ChunkItems]);
        Fill(rest);
        return values;
    }

    public T[] List<T>(Func<T> read)
    {
        var items = new List<T>();
        for (int count = Count(1); items.Count < count;) items.Add(read());
        return items.ToArray();
    }

    private int Count(int itemBytes) =>
        Int() is >= 0 and var count && (long)count * itemBytes <= Remaining ? count : throw PastTheEnd();

    private T One<T>() where T : unmanaged
    {
        T value = default;
        Fill(new Span<T>(ref value));
        return value;
    }

    private void Fill<T>(Span<T> values) where T : unmanaged
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        if (bytes.Length > Remaining) throw PastTheEnd();
        stream.ReadExactly(bytes);
        Remaining -= bytes.Length;
    }

    private static InvalidInputException PastTheEnd() => new("a part of it reaches past its end.");
}
