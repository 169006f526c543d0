using System.Globalization;
using System.Text;
using static System.FormattableString;

namespace FastHBSpline.Tests.Geometry;

/// <summary>Writes a domain in each of the formats that can be read.</summary>
internal static class GeometryText
{
    public static readonly string[] Formats = ["GeoPDEs", "GeoPDEs 0.7", "G+Smo", "MFEM", "geomdl"];

    public static string Write(Domain domain, string format) => format switch
    {
        "GeoPDEs" => GeoPdes(domain, Invariant($"{domain.Dimension} {domain.Dimension}")),
        "GeoPDEs 0.7" => GeoPdes(domain, Invariant($"{domain.Dimension}")),
        "G+Smo" => Gismo(domain),
        "MFEM" => Mfem(domain),
        _ => Geomdl(domain),
    };

    private static string GeoPdes(Domain domain, string dimensions)
    {
        int d = domain.Dimension;
        List<string> lines = ["# A test shape", Invariant($"{dimensions} {domain.Patches.Count} {domain.Interfaces.Count} 0")];
        foreach (Patch patch in domain.Patches)
        {
            double[] weights = Weights(patch);
            lines.AddRange(["PATCH", List(patch.Degrees), List(patch.Counts), .. patch.Knots.Select(knots => List(knots))]);
            for (int c = 0; c < d; c++) lines.Add(List(weights.Select((w, i) => w * patch.Points[i * d + c])));
            lines.Add(List(weights));
        }
        foreach (PatchInterface joint in domain.Interfaces)
        {
            int[] along = [.. Enumerable.Range(0, d).Where(k => k != joint.First.Direction)];
            int[] flags = d == 2 ? [] : [joint.DirectionMap[along[0]] < joint.DirectionMap[along[1]] ? 1 : -1];
            lines.AddRange("INTERFACE", Side(joint.First), Side(joint.Second),
                List(flags.Concat(along.Select(k => joint.Reversed[k] ? -1 : 1))));
        }
        foreach (var sides in domain.Boundaries)
            lines.AddRange(["BOUNDARY", List([sides.Count]), .. sides.Select(side => Side(side))]);
        return string.Join('\n', lines) + '\n';
    }

    private static string Gismo(Domain domain)
    {
        const int IdOffset = 99;
        int d = domain.Dimension;
        var text = new StringBuilder("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<xml>\n");
        foreach (var (index, patch) in domain.Patches.Index())
        {
            string basis = Invariant($"<Basis type=\"TensorBSplineBasis{d}\">\n") + string.Concat(patch.Knots.Select((knots, k) =>
                Invariant($"<Basis><KnotVector degree=\"{patch.Degrees[k]}\">{List(knots)}</KnotVector></Basis>\n")))
                + "</Basis>\n";
            if (patch.Weights is not null)
                basis =
                    Invariant($"<Basis type=\"TensorNurbsBasis{d}\">{basis}<weights>{List(patch.Weights)}</weights></Basis>\n");
            string type = patch.Weights is null ? "TensorBSpline" : "TensorNurbs";
            text.Append(CultureInfo.InvariantCulture, $"<Geometry type=\"{type}{d}\" id=\"{index + 1 + IdOffset}\">\n{basis}");
            text.Append(CultureInfo.InvariantCulture, $"<coefs geoDim=\"{d}\">{List(patch.Points)}</coefs>\n</Geometry>\n");
        }
        text.Append(CultureInfo.InvariantCulture,
            $"<MultiPatch><patches type=\"id_range\">{1 + IdOffset} {domain.Patches.Count + IdOffset}</patches>\n<interfaces>\n");
        foreach (PatchInterface joint in domain.Interfaces)
            text.AppendJoin(' ', Side(joint.First, IdOffset), Side(joint.Second, IdOffset), List(joint.DirectionMap),
                List(joint.Reversed.Select(reversed => reversed ? 0 : 1))).Append('\n');
        text.Append("</interfaces>\n");
        foreach (var sides in domain.Boundaries)
            text.Append("<boundary>").AppendJoin(' ', sides.Select(side => Side(side, IdOffset))).Append("</boundary>\n");
        return text.Append("</MultiPatch>\n</xml>\n").ToString();
    }

    private static string Mfem(Domain domain)
    {
        int d = domain.Dimension;
        int[] around = [0, 1, 3, 2, 4, 5, 7, 6];
        var labels = new List<string>();
        int[][] corners = [.. domain.Patches.Select(patch => Enumerable.Range(0, 1 << d).Select(c => Label(patch, c)).ToArray())];
        List<string> lines = ["MFEM NURBS mesh v1.0", "dimension", List([d]), "elements", List([corners.Length])];
        lines.AddRange(corners.Select(own => List([1, 2 * d - 1, .. around[..(1 << d)].Select(c => own[c])])));
        lines.AddRange("boundary", List([domain.Boundaries.Sum(sides => sides.Count)]));
        foreach (var (index, sides) in domain.Boundaries.Index())
            foreach (PatchSide side in sides)
            {
                int[] own = [.. corners[side.PatchIndex].Where((_, c) => (c >> side.Direction & 1) == (side.IsUpper ? 1 : 0))];
                lines.Add(List([index + 1, 2 * d - 3, .. around[..own.Length].Select(c => own[c])]));
            }
        lines.AddRange("edges", "0", "vertices", List([labels.Count]), "patches");
        foreach (Patch patch in domain.Patches)
        {
            lines.AddRange("knotvectors", List([d]));
            lines.AddRange(patch.Knots.Select((knots, k) => List<double>([patch.Degrees[k], patch.Counts[k], .. knots])));
            lines.AddRange("dimension", List([d]), "controlpoints");
            lines.AddRange(Weights(patch).Zip(patch.Points.Chunk(d), (w, point) => List([.. point.Select(x => w * x), w])));
        }
        return string.Join('\n', lines) + '\n';

        int Label(Patch patch, int corner)
        {
            string point = List(patch.Evaluate([.. Enumerable.Range(0, d).Select(k => (double)(corner >> k & 1))])
                .Select(x => Math.Round(x, 9) + 0.0));
            if (!labels.Contains(point)) labels.Add(point);
            return labels.IndexOf(point);
        }
    }

    private static string Geomdl(Domain domain)
    {
        int d = domain.Dimension;
        string data = string.Join(",\n", domain.Patches.Select(patch =>
        {
            int[] n = [.. patch.Counts, 1];
            int[] order = [.. from l in Enumerable.Range(0, n[2]) from i in Enumerable.Range(0, n[0])
                from j in Enumerable.Range(0, n[1]) select i + n[0] * (j + n[1] * l)];
            string bases = string.Concat("uvw"[..d].Select((c, k) =>
                Invariant($"\"degree_{c}\": {patch.Degrees[k]}, \"size_{c}\": {n[k]}, ") +
                Invariant($"\"knotvector_{c}\": [{List(patch.Knots[k], ", ")}],\n")));
            string points = string.Join(", ", order.Select(i => $"[{List(patch.Point(i).ToArray(3), ", ")}]"));
            string weights = List(order.Select(i => Weights(patch)[i]), ", ");
            return $"{{{bases}\"control_points\": {{\"points\": [{points}],\n\"weights\": [{weights}]}}}}";
        }));
        return $"{{\"shape\": {{\"type\": \"{(d == 2 ? "surface" : "volume")}\", \"data\": [\n{data}]}}}}\n";
    }

    private static double[] Weights(Patch patch) =>
        patch.Weights ?? [.. Enumerable.Repeat(1.0, patch.Points.Length / patch.Dimension)];

    private static string Side(PatchSide side, int offset = 0) => List([side.Patch + offset, side.Side]);

    private static string List<T>(IEnumerable<T> values, string separator = " ") where T : IFormattable =>
        string.Join(separator, values.Select(value => value.ToString(null, CultureInfo.InvariantCulture)));
}
