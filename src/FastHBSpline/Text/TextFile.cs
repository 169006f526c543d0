using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using System.Text.Unicode;

namespace FastHBSpline.Text;

/// <summary>The one place where the bytes of an input file become text.</summary>
internal static class TextFile
{
    /// <summary>The largest input, before and after decompression, unless the caller sets a lower limit.</summary>
    public const int MaxBytes = 256 << 20;

    /// <summary>Reads a file, compressed with gzip or not, as <see cref="Decode"/> describes.</summary>
    /// <exception cref="InvalidInputException">The file cannot be read, is too large or is not text.</exception>
    public static string Read(string path, int maxBytes = MaxBytes)
    {
        try
        {
            if (Directory.Exists(path)) throw new InvalidInputException("this is a folder, not a file.", path);
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            if (file.CanSeek && file.Length > maxBytes) throw TooLarge(path, maxBytes);
            ArraySegment<byte> bytes = ReadAll(file, path, maxBytes);
            return Decode(bytes is [0x1F, 0x8B, ..] ? Decompress(bytes, path, maxBytes) : bytes, path);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InvalidInputException("there is no such file.", path, inner: error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException($"the file cannot be read: {error.Message}", path, inner: error);
        }
    }

    /// <summary>
    /// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; any other text is taken as Windows-1252.
    /// The result has no mark, and its lines end in a line feed.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> bytes, string? file = null)
    {
        string text = Detect(bytes).GetString(bytes);
        if (text.Contains('\0', StringComparison.Ordinal)) throw new InvalidInputException("this is not a text file.", file);
        return Normalize(text);
    }

    /// <summary>Drops a leading byte-order mark and turns CRLF and CR into LF.</summary>
    public static string Normalize(string text) =>
        text.TrimStart('\uFEFF').Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');

    // Without a mark, the wide encodings show by the zero bytes of their first character, which is ASCII in every format.
    private static Encoding Detect(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : LegacyCodePage(),
    };

    private static Encoding LegacyCodePage() => CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;

    private static ArraySegment<byte> Decompress(ArraySegment<byte> bytes, string path, int maxBytes)
    {
        try
        {
            using var packed = new GZipStream(new MemoryStream(bytes.Array!, 0, bytes.Count), CompressionMode.Decompress);
            ArraySegment<byte> unpacked = ReadAll(packed, path, maxBytes);
            // GZipStream passes over a missing end in silence; a whole file closes with its unpacked length.
            bool whole = bytes.Count >= 18 && BinaryPrimitives.ReadInt32LittleEndian(bytes[^4..]) == unpacked.Count;
            return whole ? unpacked : throw new InvalidDataException();
        }
        catch (InvalidDataException error)
        {
            throw new InvalidInputException("the gzip data are damaged, cut short or in several parts.", path, inner: error);
        }
    }

    private static ArraySegment<byte> ReadAll(Stream stream, string path, int maxBytes)
    {
        var all = new MemoryStream();
        byte[] buffer = new byte[16384];
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            if (all.Length + count > maxBytes) throw TooLarge(path, maxBytes);
            all.Write(buffer, 0, count);
        }
        return new ArraySegment<byte>(all.GetBuffer(), 0, (int)all.Length);
    }

    private static InvalidInputException TooLarge(string path, int maxBytes) =>
        new(Invariant($"the file is larger than the limit of {maxBytes / 1048576.0:0.###} MB."), path);
}
