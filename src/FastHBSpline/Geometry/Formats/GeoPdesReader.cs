using FastHBSpline.Text;

namespace FastHBSpline.Geometry.Formats;

/// <summary>
/// Reads the text format of GeoPDEs: version 2.1, and versions 0.6 and 0.7, whose header lacks the space dimension.
/// </summary>
internal sealed class GeoPdesReader
{
    private readonly DomainDraft draft = new();
    private readonly Tokens file;
    private int dimension, coordinates;

    private GeoPdesReader(string text) => file = new Tokens(text.AsMemory());

    /// <summary>
    /// A short header fits both layouts, and the version comment is optional. So both are tried, the likelier first;
    /// one fits only if it accounts for every line. If neither does, the one that got further names the fault.
    /// </summary>
    public static DomainDraft Read(string text)
    {
        bool old = text.Contains("v.0.6", StringComparison.OrdinalIgnoreCase)
            || text.Contains("v.0.7", StringComparison.OrdinalIgnoreCase);
        var (first, second) = (new GeoPdesReader(text), new GeoPdesReader(text));
        try
        {
            return first.ReadFile(old);
        }
        catch (InvalidInputException)
        {
            try
            {
                return second.ReadFile(!old);
            }
            catch (InvalidInputException) when (second.file.Line <= first.file.Line)
            {
                // The first fault is the one to report.
            }
            throw;
        }
    }

    private DomainDraft ReadFile(bool old)
    {
        Tokens header = file.NextLine("the header");
        dimension = header.Integer("the parametric dimension", 2, 3);
        coordinates = old || header.AtEnd ? dimension : header.Integer("the dimension of space", dimension, 3);
        int patches = header.AtEnd ? 1 : header.Integer("the count of patches", 1, DomainDraft.MaxPatches);
        int interfaces = header.AtEnd ? 0 : header.Integer("the count of interfaces");
        int subdomains = header.AtEnd ? 0 : header.Integer("the count of subdomains");
        End(header);

        for (int patch = 1; patch <= patches; patch++) ReadPatch(Invariant($"patch {patch}"));
        for (int k = 1; k <= interfaces; k++) ReadInterface(Invariant($"interface {k}"));
        // A single patch often ends in a subdomain that its short header does not count.
        if (patches == 1 && file.Peek().Equals("SUBDOMAIN", StringComparison.OrdinalIgnoreCase))
            subdomains = Math.Max(subdomains, 1);
        for (int k = 1; k <= subdomains; k++)
        {
            file.NextLine(Invariant($"subdomain {k}"));
            Tokens members = file.NextLine(Invariant($"the patches of subdomain {k}"));
            while (!members.AtEnd) members.Integer(Invariant($"a patch of subdomain {k}"), 1, patches);
        }
        while (!file.AtEnd) ReadBoundary(Invariant($"boundary {draft.Boundaries.Count + 1}"));

        // GeoPDEs never joins a single patch to itself unasked, so there coinciding sides are a slit.
        draft.HasTopology = interfaces > 0 || patches == 1;
        return draft;
    }

    private void ReadPatch(string patch)
    {
        Tokens line = file.NextLine(patch);
        int start = file.Line;
        if (IsName(line.Copy())) line = file.NextLine($"the degrees of {patch}");
        int[] degrees = Integers(line, $"the degrees of {patch}", 1, Patch.MaxDegree);
        string counted = $"the counts of control points of {patch}";
        int[] counts = Integers(file.NextLine(counted), counted, 2, Patch.MaxPoints);

        double total = 1;
        foreach (int n in counts) total *= n;
        if (total > Patch.MaxPoints)
            throw file.Error(Invariant($"{patch} claims {total:0} control points; the limit is {Patch.MaxPoints}."));
        int count = (int)total;

        double[][] knots = new double[dimension][], weighted = new double[coordinates][];
        for (int k = 0; k < dimension; k++) knots[k] = Numbers($"the knots in {"uvw"[k]} of {patch}", counts[k] + degrees[k] + 1);
        for (int c = 0; c < coordinates; c++) weighted[c] = Numbers($"the {"xyz"[c]} coordinates of {patch}", count);
        double[] weights = Numbers($"the weights of {patch}", count), points = new double[count * coordinates];
        for (int i = 0; i < count; i++)
        {
            if (weights[i] <= 0) throw file.Error(Invariant($"weight {i + 1} of {patch} is {weights[i]}; it must be positive."));
            for (int c = 0; c < coordinates; c++) points[i * coordinates + c] = weighted[c][i] / weights[i];
        }
        draft.Add(degrees, knots, coordinates, points, weights, start);
    }

    private void ReadInterface(string name)
    {
        file.NextLine(name);
        int start = file.Line;
        PatchSide first = ReadSide(name), second = ReadSide(name);
        double[] flags = Numbers($"the orientation of {name}", dimension == 2 ? 1 : 3);
        foreach (double flag in flags)
            if (Math.Abs(flag) != 1) throw file.Error(Invariant($"the orientation of {name} must be 1 or -1, not {flag}."));
        Orientation orientation = dimension == 2
            ? new(false, flags[0] < 0, false)
            : new(flags[0] < 0, flags[1] < 0, flags[2] < 0);
        draft.Seams.Add(new Seam(first, second, orientation, start));
    }

    private void ReadBoundary(string name)
    {
        file.NextLine(name);
        Tokens line = file.NextLine($"the count of sides of {name}");
        int count = line.Integer($"the count of sides of {name}");
        End(line);
        draft.Boundaries.Add([]);
        for (int k = 0; k < count; k++) draft.Boundaries[^1].Add((ReadSide(name), file.Line));
    }

    private PatchSide ReadSide(string owner)
    {
        Tokens line = file.NextLine($"a side of {owner}");
        var side = new PatchSide(line.Integer($"a patch of {owner}"), line.Integer($"a side of {owner}"));
        End(line);
        return side;
    }

    /// <summary>A name is any line that is not all numbers.</summary>
    private static bool IsName(Tokens line)
    {
        while (!line.AtEnd)
            if (!NumberText.TryParse(line.Word("a name"), out _)) return true;
        return false;
    }

    private int[] Integers(Tokens line, string what, int min, int max)
    {
        int[] values = new int[dimension];
        for (int k = 0; k < dimension; k++) values[k] = line.Integer($"each of {what}", min, max);
        End(line);
        return values;
    }

    private double[] Numbers(string what, int count)
    {
        double[] values = file.NextLine(what).Rest(what);
        return values.Length == count
            ? values
            : throw file.Error(Invariant($"{what}: expected {count} numbers on this line, but found {values.Length}."));
    }

    private static void End(Tokens line)
    {
        if (!line.AtEnd) throw line.Unexpected("the end of the line");
    }
}
