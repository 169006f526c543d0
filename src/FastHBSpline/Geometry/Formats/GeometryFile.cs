using FastHBSpline.Text;

namespace FastHBSpline.Geometry.Formats;

/// <summary>Recognises the format of a geometry by its first word. A new format is a reader and a line here.</summary>
internal static class GeometryFile
{
    public static DomainDraft Read(string text)
    {
        var tokens = new Tokens(text.AsMemory());
        if (tokens.AtEnd) throw tokens.Error("the file holds no geometry.");
        ReadOnlySpan<char> word = tokens.Peek();
        if (word[0] == '<') return GismoReader.Read(text);
        if (word[0] is '{' or '/') return GeomdlReader.Read(text);
        if (word.Equals("MFEM", StringComparison.OrdinalIgnoreCase)) return MfemReader.Read(text);
        if (char.IsAsciiDigit(word[0])) return GeoPdesReader.Read(text);
        throw tokens.Unexpected("the start of a GeoPDEs text, G+Smo XML, MFEM NURBS or geomdl JSON file");
    }
}
