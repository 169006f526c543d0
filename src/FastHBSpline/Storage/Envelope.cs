using System.Buffers.Binary;
using System.Numerics;

namespace FastHBSpline.Storage;

/// <summary>
/// The header of a saved run, which is the same in every version, and the checks that it allows:
/// signature (8 bytes), version (4), length of the body (8), checksum of the body (4), checksum of these 24 bytes (4).
/// </summary>
internal static class Envelope
{
    public const int Version = 1;
    public const int HeaderBytes = 28;

    // The first byte and the line ends show a transfer that took the file for text.
    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'F', (byte)'H', (byte)'B', 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>Runs <paramref name="writeBody"/> twice, first to measure it, so that no copy of the body is held.</summary>
    public static void Write(Stream stream, Action<BodyWriter> writeBody)
    {
        var measured = new BodyWriter(Stream.Null);
        writeBody(measured);

        Span<byte> header = stackalloc byte[HeaderBytes];
        Signature.CopyTo(header);
        BinaryPrimitives.WriteInt32LittleEndian(header[8..], Version);
        BinaryPrimitives.WriteInt64LittleEndian(header[12..], measured.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(header[20..], measured.Checksum);
        BinaryPrimitives.WriteUInt32LittleEndian(header[24..], Crc32C(0, header[..24]));
        stream.Write(header);
        writeBody(new BodyWriter(stream));
    }

    /// <summary>Checks a whole file, and returns a reader at the start of its body.</summary>
    public static BodyReader Open(Stream stream)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        int read = stream.ReadAtLeast(header, HeaderBytes, throwOnEndOfStream: false);
        if (!Signature.StartsWith(header[..Math.Min(read, Signature.Length)]))
            throw new InvalidInputException("this is not a saved run of FastHBSpline, or its start is damaged.");
        if (read < HeaderBytes)
            throw new InvalidInputException(Invariant($"the saved run is truncated: it has only {read} bytes."));
        if (Crc32C(0, header[..24]) != BinaryPrimitives.ReadUInt32LittleEndian(header[24..]))
            throw Damaged("its header fails its checksum");

        uint version = BinaryPrimitives.ReadUInt32LittleEndian(header[8..]);
        if (version > Version)
        {
            throw new InvalidInputException(Invariant(
                $"the run was saved by a newer version of FastHBSpline, in format {version}; this one reads format {Version}."));
        }

        long length = BinaryPrimitives.ReadInt64LittleEndian(header[12..]), present = stream.Length - HeaderBytes;
        if (version == 0) throw Damaged("there is no format 0");
        if (present < length)
            throw new InvalidInputException(
                Invariant($"the saved run is truncated: it has {present} of its {length} bytes of data."));
        if (present > length) throw Damaged("it is longer than its header says");
        if (Crc32C(stream) != BinaryPrimitives.ReadUInt32LittleEndian(header[20..]))
            throw Damaged("its data fail their checksum");

        stream.Position = HeaderBytes;
        return new BodyReader(stream, length);
    }

    public static InvalidInputException Damaged(string reason, Exception? inner = null) =>
        new($"the saved run is damaged: {reason.TrimEnd('.')}.", inner: inner);

    /// <summary>Extends a CRC-32C, which starts at 0, by more bytes.</summary>
    public static uint Crc32C(uint crc, ReadOnlySpan<byte> bytes)
    {
        crc = ~crc;
        for (; bytes.Length >= 8; bytes = bytes[8..])
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        foreach (byte last in bytes) crc = BitOperations.Crc32C(crc, last);
        return ~crc;
    }

    private static uint Crc32C(Stream stream)
    {
        byte[] buffer = new byte[1 << 16];
        uint crc = 0;
        for (int count; (count = stream.Read(buffer)) > 0;) crc = Crc32C(crc, buffer.AsSpan(0, count));
        return crc;
    }
}
