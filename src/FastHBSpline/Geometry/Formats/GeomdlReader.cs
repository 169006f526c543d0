using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using FastHBSpline.Text;

namespace FastHBSpline.Geometry.Formats;

/// <summary>Reads the JSON of geomdl (NURBS-Python). It has no topology, and v runs fastest in its points.</summary>
internal sealed class GeomdlReader(byte[] json)
{
    private readonly DomainDraft draft = new();
    private int countedBytes, countedLines = 1;

    public static DomainDraft Read(string text)
    {
        byte[] json = Encoding.UTF8.GetBytes(PlainNumbers(text));
        try
        {
            var options = new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
            using var document = JsonDocument.Parse(json, options);
            return new GeomdlReader(json).ReadShape(document.RootElement);
        }
        catch (JsonException error)
        {
            string cause = NumberText.Shorten(error.Message.Split(" LineNumber:")[0], 200);
            throw new InvalidInputException($"this is not valid JSON: {cause}", null, (int?)error.LineNumber + 1, error);
        }
        catch (InvalidOperationException error)
        {
            // Raised when a string is read whose escapes are not valid Unicode.
            throw new InvalidInputException($"this is not valid JSON: {error.Message}", inner: error);
        }
    }

    private DomainDraft ReadShape(JsonElement root)
    {
        JsonElement shape = Member(root, "shape"), type = Member(shape, "type");
        int dimension = type.ToString().Trim().ToUpperInvariant() switch
        {
            "SURFACE" => 2,
            "VOLUME" => 3,
            _ => throw Error(type, $"the shape must be a surface or a volume, not {NumberText.Quote(type.ToString())}."),
        };
        foreach (JsonElement patch in Items(Member(shape, "data"), "data")) ReadPatch(patch, dimension);
        return draft.Patches.Count > 0 ? draft : throw Error(shape, "'data' holds no patch.");
    }

    private void ReadPatch(JsonElement patch, int dimension)
    {
        if (Find(patch, "trims") is { ValueKind: not JsonValueKind.Null } trims && !IsEmpty(Find(trims, "data") ?? trims))
            throw Error(trims, Invariant($"patch {draft.Patches.Count + 1} is trimmed; only whole patches can form a domain."));

        int[] degrees = new int[dimension], sizes = [1, 1, 1];
        double[][] knots = new double[dimension][];
        for (int k = 0; k < dimension; k++)
        {
            char name = "uvw"[k];
            degrees[k] = Integer(patch, $"degree_{name}", 1, Patch.MaxDegree);
            sizes[k] = Integer(patch, $"size_{name}", 2, Patch.MaxPoints);
            knots[k] = Numbers(Member(patch, $"knotvector_{name}"), $"'knotvector_{name}'", sizes[k] + degrees[k] + 1);
        }

        JsonElement net = Member(patch, "control_points"), list = Member(net, "points");
        JsonElement[] rows = [.. Items(list, "points")];
        double count = (double)sizes[0] * sizes[1] * sizes[2];
        if (rows.Length != count) throw Error(list, Invariant($"the sizes call for {count:0} points, not {rows.Length}."));
        int coordinates = rows[0].ValueKind == JsonValueKind.Array && rows[0].GetArrayLength() == 2 ? 2 : 3;
        double[]? listed = Find(net, "weights") is { ValueKind: not JsonValueKind.Null } given
            ? Numbers(given, "'weights'", rows.Length)
            : null;

        double[] points = new double[rows.Length * coordinates], weights = new double[rows.Length];
        for (int source = 0; source < rows.Length; source++)
        {
            int j = source % sizes[1], i = source / sizes[1] % sizes[0], l = source / sizes[1] / sizes[0];
            int target = i + sizes[0] * (j + sizes[1] * l);
            Numbers(rows[source], "a point", coordinates).CopyTo(points, target * coordinates);
            weights[target] = listed?[source] ?? 1;
        }
        draft.Add(degrees, knots, coordinates, points, weights, Line(patch));
    }

    /// <summary>
    /// Respells typographic minus signs and Fortran exponents, which JSON lacks. No text that matters has either.
    /// </summary>
    private static char[] PlainNumbers(string text)
    {
        char[] plain = text.ToCharArray();
        bool quoted = false;
        for (int i = 1; i < plain.Length; i++)
        {
            if (quoted && plain[i] == '\\') i++;
            else if (plain[i] == '"') quoted = !quoted;
            else if (NumberText.IsMinus(plain[i])) plain[i] = '-';
            else if (!quoted && plain[i] is 'd' or 'D' && char.IsAsciiDigit(plain[i - 1])) plain[i] = 'e';
        }
        return plain;
    }

    private static bool IsEmpty(JsonElement list) => list.ValueKind == JsonValueKind.Array && list.GetArrayLength() == 0;

    private static JsonElement? Find(JsonElement owner, string name)
    {
        if (owner.ValueKind != JsonValueKind.Object) return null;
        foreach (JsonProperty member in owner.EnumerateObject())
            if (member.Name.AsSpan().Trim().Equals(name, StringComparison.OrdinalIgnoreCase)) return member.Value;
        return null;
    }

    private JsonElement Member(JsonElement owner, string name) =>
        Find(owner, name) ?? throw Error(owner, $"expected an object with the member '{name}', as geomdl writes it.");

    private JsonElement.ArrayEnumerator Items(JsonElement list, string name) =>
        list.ValueKind == JsonValueKind.Array ? list.EnumerateArray() : throw Error(list, $"'{name}' must be an array.");

    private double Number(JsonElement value, string what) =>
        NumberText.TryParse(value.ToString(), out double number)
            ? number
            : throw Error(value, $"{what}: {NumberText.Explain(value.GetRawText().AsSpan().Trim('"'))}");

    private int Integer(JsonElement owner, string name, int min, int max)
    {
        JsonElement member = Member(owner, name);
        double value = Number(member, $"'{name}'");
        return double.IsInteger(value) && value >= min && value <= max
            ? (int)value
            : throw Error(member, Invariant($"'{name}' must be a whole number from {min} to {max}, not {value}."));
    }

    private double[] Numbers(JsonElement list, string what, int count)
    {
        int found = list.ValueKind == JsonValueKind.Array ? list.GetArrayLength() : 0;
        if (found == count) return [.. list.EnumerateArray().Select(value => Number(value, what))];
        string hint = found > count ? " A decimal comma would split a number in two." : "";
        throw Error(list, Invariant($"{what} must be an array of {count} numbers, but has {found}.{hint}"));
    }

    /// <summary>An element's text lies inside the document's bytes, and that gives its line.</summary>
    private int Line(JsonElement element)
    {
        json.AsSpan().Overlaps(JsonMarshal.GetRawUtf8Value(element), out int offset);
        if (offset < countedBytes) (countedBytes, countedLines) = (0, 1);
        countedLines += json.AsSpan(countedBytes..offset).Count((byte)'\n');
        countedBytes = offset;
        return countedLines;
    }

    private InvalidInputException Error(JsonElement element, string cause) => new(cause, line: Line(element));
}
