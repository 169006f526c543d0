using System.Buffers.Binary;
using System.Xml;
using System.Xml.Linq;
using FastHBSpline.Text;

namespace FastHBSpline.Geometry.Formats;

/// <summary>Reads the first <c>MultiPatch</c> of a G+Smo XML file, or else all its <c>Geometry</c> elements.</summary>
internal static class GismoReader
{
    private const int MaxDepth = 64;

    public static DomainDraft Read(string text)
    {
        XElement root = Load(text);
        var draft = new DomainDraft();
        List<XElement> geometries = [.. Children(root, "Geometry")];
        if (Children(root, "MultiPatch").FirstOrDefault() is { } multiPatch) ReadMultiPatch(multiPatch, geometries, draft);
        else foreach (XElement geometry in geometries.Where(geometry => !IsScalarField(geometry))) ReadPatch(geometry, draft);
        return draft.Patches.Count > 0 ? draft : throw Error(root, "the file holds no MultiPatch and no Geometry with a patch.");
    }

    private static void ReadMultiPatch(XElement multiPatch, List<XElement> geometries, DomainDraft draft)
    {
        ILookup<int, XElement> byId = geometries.Where(g => Attribute(g, "id") is not null).ToLookup(g => Integer(g, "id"));
        XElement list = Child(multiPatch, "patches");
        var numbers = new Dictionary<int, int>();
        foreach (int id in PatchIds(list))
        {
            if (byId[id].Count() != 1)
                throw Error(list, Invariant($"{byId[id].Count()} Geometry elements have the id {id}; there must be one."));
            if (!numbers.TryAdd(id, numbers.Count + 1)) throw Error(list, Invariant($"the id {id} is listed twice."));
            ReadPatch(byId[id].First(), draft);
        }
        if (numbers.Count == 0) throw Error(list, "the MultiPatch lists no patch.");

        // G+Smo drops repeated records, so a repeat is no fault here.
        var joined = new HashSet<(PatchSide, PatchSide)>();
        foreach (Tokens tokens in Children(multiPatch, "interfaces").Select(Content))
            while (!tokens.AtEnd)
            {
                Seam seam = ReadInterface(tokens, numbers, draft.Patches[0].Dimension);
                if (!joined.Contains((seam.Second, seam.First)) && joined.Add((seam.First, seam.Second))) draft.Seams.Add(seam);
            }
        var named = new HashSet<PatchSide>();
        foreach (Tokens tokens in Children(multiPatch, "boundary").Select(Content))
        {
            draft.Boundaries.Add([]);
            while (!tokens.AtEnd)
                if (ReadSide(tokens, numbers) is var side && named.Add(side)) draft.Boundaries[^1].Add((side, tokens.Line));
        }
        draft.HasTopology = draft.Seams.Count > 0;
    }

    private static IEnumerable<int> PatchIds(XElement list)
    {
        Tokens tokens = Content(list);
        if (Is(Attribute(list, "type"), "id_range"))
        {
            int first = tokens.Integer("the first id"), last = tokens.Integer("the last id", first);
            if (!tokens.AtEnd) throw tokens.Unexpected("just two ids");
            for (long id = first; id <= last; id++) yield return (int)id;
        }
        else if (Is(Attribute(list, "type"), "id_index"))
            while (!tokens.AtEnd) yield return tokens.Integer("an id");
        else throw Error(list, "the type of <patches> must be id_range or id_index.");
    }

    private static Seam ReadInterface(Tokens tokens, Dictionary<int, int> numbers, int d)
    {
        PatchSide first = ReadSide(tokens, numbers), second = ReadSide(tokens, numbers);
        int[] map = new int[3], same = [1, 1, 1];
        for (int k = 0; k < d; k++) map[k] = tokens.Integer("a direction of an interface", 0, d - 1);
        for (int k = 0; k < d; k++) same[k] = tokens.Integer("an orientation of an interface", 0, 1);
        int s = PatchInterface.Tangent(first.Direction, 0), t = PatchInterface.Tangent(first.Direction, 1);
        return new Seam(first, second, new Orientation(d == 3 && map[s] > map[t], same[s] == 0, same[t] == 0), tokens.Line);
    }

    private static PatchSide ReadSide(Tokens tokens, Dictionary<int, int> numbers)
    {
        int id = tokens.Integer("the id of a patch"), side = tokens.Integer(Invariant($"a side of the patch with id {id}"), 1, 6);
        return numbers.TryGetValue(id, out int patch)
            ? new PatchSide(patch, side)
            : throw tokens.Error(Invariant($"side {side} of the patch with id {id} is named, but <patches> has no such id."));
    }

    private static void ReadPatch(XElement geometry, DomainDraft draft)
    {
        string type = Attribute(geometry, "type") ?? "";
        bool rational = Is(type, "TensorNurbs2") || Is(type, "TensorNurbs3");
        if (!rational && !Is(type, "TensorBSpline2") && !Is(type, "TensorBSpline3"))
            throw Error(geometry, $"a Geometry of type {NumberText.Quote(type)} cannot be a patch. " +
                "The types are TensorBSpline2, TensorBSpline3, TensorNurbs2 and TensorNurbs3.");
        if (Children(geometry, "transform").FirstOrDefault() is { } transform)
            throw Error(transform, "<transform> is not supported; apply it to the control points.");

        XElement basis = Child(geometry, "Basis"), tensor = rational ? Child(basis, "Basis") : basis;
        XElement[] vectors = [.. Children(tensor, "Basis").Select(direction => Child(direction, "KnotVector"))];
        if (vectors.Length != type[^1] - '0')
            throw Error(tensor, Invariant($"a {type} needs {type[^1]} knot vectors, not {vectors.Length}."));
        int[] degrees = [.. vectors.Select(vector => Integer(vector, "degree", 1, Patch.MaxDegree))];

        XElement coefs = Child(geometry, "coefs");
        int coordinates = Integer(coefs, "geoDim", 1, 3);
        double[] points = Values(coefs);
        int count = points.Length / coordinates;
        if (points.Length != count * coordinates)
            throw Error(coefs, Invariant($"<coefs> holds {points.Length} numbers, not a multiple of geoDim = {coordinates}."));
        if (Is(Attribute(coefs, "order"), "coordinates"))
            points = [.. points.Select((_, i) => points[i % coordinates * count + i / coordinates])];

        double[][] knots = [.. vectors.Select((vector, k) => Knots(vector, degrees[k], count))];
        draft.Add(degrees, knots, coordinates, points, rational ? Values(Child(basis, "weights")) : null, Line(geometry));
    }

    private static double[] Knots(XElement vector, int degree, int points)
    {
        if (Attribute(vector, "mode") is not { } mode) return Values(vector);
        if (!Is(mode, "uniform")) throw Error(vector, $"the knot mode {NumberText.Quote(mode)} is unknown; only 'uniform' is.");
        int count = Integer(vector, "csize", degree + 1, points);
        return [.. Enumerable.Range(-degree, count + degree + 1).Select(i => Math.Clamp(i / (double)(count - degree), 0, 1))];
    }

    private static double[] Values(XElement element)
    {
        string format = Attribute(element, "format") ?? "ASCII", what = $"<{element.Name.LocalName}>";
        if (Is(format, "ASCII")) return Content(element).Rest(what);
        int size = Is(format, "B64Float64") ? 8 : Is(format, "B64Float32") ? 4
            : throw Error(element, $"the format {NumberText.Quote(format)} is not ASCII, B64Float64 or B64Float32.");
        byte[] bytes = new byte[element.Value.Length];
        if (!Convert.TryFromBase64String(element.Value, bytes, out int length) || length % size != 0)
            throw Error(element, $"{what} is not valid {format}.");
        return [.. Enumerable.Range(0, length / size).Select(i => size == 8
            ? BinaryPrimitives.ReadDoubleLittleEndian(bytes.AsSpan(8 * i))
            : BinaryPrimitives.ReadSingleLittleEndian(bytes.AsSpan(4 * i)))];
    }

    private static bool IsScalarField(XElement geometry) => Children(geometry, "coefs").Any(c => Attribute(c, "geoDim") == "1");

    private static XElement Load(string text)
    {
        // G+Smo's parser takes a declaration anywhere and any text in a comment. A strict one does not, so both are blanked.
        char[] plain = text.ToCharArray();
        Blank(plain, "<!--", "-->");
        Blank(plain, "<?", "?>");
        text = new string(plain);
        if (text.IndexOf("<!DOCTYPE", StringComparison.OrdinalIgnoreCase) is >= 0 and var at)
            throw new InvalidInputException("a DTD (<!DOCTYPE) is not allowed.", line: 1 + text.AsSpan(0, at).Count('\n'));
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null };
        try
        {
            using (var scan = XmlReader.Create(new StringReader(text), settings))
                while (scan.Read())
                    if (scan.Depth > MaxDepth)
                        throw new InvalidInputException(
                            Invariant($"elements are nested more than {MaxDepth} deep."), line: ((IXmlLineInfo)scan).LineNumber);
            using var reader = XmlReader.Create(new StringReader(text), settings);
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            throw new InvalidInputException(
                $"this is not valid XML: {NumberText.Shorten(error.Message, 200)}", null, Math.Max(error.LineNumber, 1), error);
        }
    }

    private static void Blank(Span<char> text, string open, string close)
    {
        while (text.IndexOf(open) is >= 0 and var start && text[start..].IndexOf(close) is >= 0 and var length)
        {
            foreach (ref char c in text.Slice(start, length + close.Length))
                if (c != '\n') c = ' ';
            text = text[(start + length + close.Length)..];
        }
    }

    private static bool Is(string? text, string name) => string.Equals(text, name, StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<XElement> Children(XElement parent, string name) =>
        parent.Elements().Where(child => Is(child.Name.LocalName, name));

    private static XElement Child(XElement parent, string name) =>
        Children(parent, name).FirstOrDefault() ?? throw Error(parent, $"<{parent.Name.LocalName}> has no <{name}>.");

    private static string? Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => Is(attribute.Name.LocalName, name))?.Value.Trim();

    private static int Integer(XElement element, string name, int min = int.MinValue, int max = int.MaxValue)
    {
        string value = Attribute(element, name) ?? throw Error(element, $"<{element.Name.LocalName}> has no attribute '{name}'.");
        var tokens = new Tokens(value.AsMemory(), Line(element), "the attribute");
        int number = tokens.Integer($"'{name}'", min, max);
        return tokens.AtEnd ? number : throw tokens.Unexpected($"one number in '{name}'");
    }

    private static Tokens Content(XElement element) =>
        new(element.Value.AsMemory(), Line(element), $"<{element.Name.LocalName}>");

    private static int Line(XElement element) => ((IXmlLineInfo)element).LineNumber;

    private static InvalidInputException Error(XElement element, string cause) => new(cause, line: Line(element));
}
