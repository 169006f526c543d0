using System.IO.Compression;
using System.Text.Json;

namespace FastHBSpline.Cli.Report;

/// <summary>Bulk data for the page: JSON, compressed with gzip, in base 64.</summary>
internal static class Packed
{
    public static string Object(Action<Utf8JsonWriter> writeFields)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, new ZLibCompressionOptions { CompressionLevel = 3 }))
        using (var json = new Utf8JsonWriter(gzip))
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        }

        return Convert.ToBase64String(bytes.ToArray());
    }

    /// <summary>Writes a field with one number for each of the three directions.</summary>
    public static void WriteTriple(this Utf8JsonWriter json, string name, Func<int, double> value)
    {
        json.WriteStartArray(name);
        for (int direction = 0; direction < 3; direction++) json.WriteNumberValue(value(direction));
        json.WriteEndArray();
    }
}
