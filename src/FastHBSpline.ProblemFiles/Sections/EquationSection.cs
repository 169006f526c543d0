using FastHBSpline.ProblemFiles.Toml;

namespace FastHBSpline.ProblemFiles.Sections;

/// <summary>Reads <c>[equation]</c> and the <c>[[boundary]]</c> tables. Any value may be <c>{ per_patch = [...] }</c>.</summary>
internal sealed class EquationSection(Domain domain)
{
    public Problem Read(Table root)
    {
        Table table = root.Section("equation");
        var problem = new Problem(domain)
        {
            Diffusion = table["diffusion"] is { } diffusion ? ReadDiffusion(diffusion) : 1,
            Advection = table["advection"] is { } advection ? ReadVector(advection) : null,
            Reaction = Optional(table["reaction"]) ?? 0,
            Source = Optional(table["source"]),
            Exact = Optional(table["exact"]),
            Boundaries = root.Sections("boundary").ConvertAll(ReadCondition),
        };
        problem.Validate();
        return problem;
    }

    /// <summary>The numbers of some boundaries; none stands for <c>"all"</c>.</summary>
    public static int[] ReadSides(Entry entry) => entry switch
    {
        _ when entry.Is("all") => [],
        { Content: double or List<Entry> { Count: > 0 } } => entry.Integers(),
        _ => throw entry.Expected("a list of side numbers, or \"all\""),
    };

    private BoundaryCondition ReadCondition(Table table)
    {
        int[] sides = ReadSides(table.Required("sides", "[1, 2]"));
        (string kind, Entry entry) = table.OneOf("dirichlet", "neumann", "robin");
        Table? robin = kind == "robin" ? entry.Table("alpha", "value") : null;
        Field? alpha = Optional(robin?.Required("alpha", "2")), value = Datum(robin?.Required("value", "0") ?? entry);
        return (kind, sides) switch
        {
            ("dirichlet", []) => BoundaryCondition.Dirichlet(value),
            ("dirichlet", _) => BoundaryCondition.Dirichlet(value, sides),
            ("neumann", []) => BoundaryCondition.Neumann(value),
            ("neumann", _) => BoundaryCondition.Neumann(value, sides),
            (_, []) => BoundaryCondition.Robin(alpha!, value),
            _ => BoundaryCondition.Robin(alpha!, value, sides),
        };
    }

    private Field? Datum(Entry entry) => entry.Is("exact") ? null : ReadField(entry);

    private Field? Optional(Entry? entry) => entry is null ? null : ReadField(entry);

    private Field ReadField(Entry entry) => Join(Parts(entry).ConvertAll(Scalar));

    private Field[] ReadVector(Entry entry)
    {
        List<List<Entry>> parts = Parts(entry).ConvertAll(Components);
        var vector = new Field[domain.Dimension];
        for (int i = 0; i < vector.Length; i++) vector[i] = Join(parts.ConvertAll(part => Scalar(part[i])));
        return vector;
    }

    // If one patch has a tensor, the scalars of the others become diagonal tensors.
    private Diffusion ReadDiffusion(Entry entry)
    {
        List<Entry> parts = Parts(entry);
        if (!parts.Exists(part => part.Content is List<Entry>)) return ReadField(entry);

        var rows = new Field[domain.Dimension][];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = new Field[rows.Length];
            for (int j = 0; j < rows.Length; j++) rows[i][j] = Join(parts.ConvertAll(part => TensorEntry(part, i, j)));
        }

        return Diffusion.Tensor(rows);
    }

    private Field TensorEntry(Entry part, int i, int j)
    {
        int d = domain.Dimension;
        if (part.Content is not List<Entry>) return i == j ? Scalar(part) : 0;
        string shape =
            Invariant($"a scalar or a {d} by {d} array (for a list of values by patch, write {{ per_patch = [...] }})");
        return Scalar(part.List(d, shape)[i].List(d, shape)[j]);
    }

    private List<Entry> Components(Entry entry) =>
        entry.List(domain.Dimension, Invariant($"a list of {domain.Dimension} components, one for each dimension"));

    // The entry of each patch, or the one entry that holds for all.
    private List<Entry> Parts(Entry entry) => entry.Content is Table
        ? entry.Table("per_patch").Required("per_patch", "[1, 100]")
            .List(domain.Patches.Count, Invariant($"a list of {domain.Patches.Count}, one for each patch"))
        : [entry];

    private static Field Join(List<Field> parts) => parts.Count == 1 ? parts[0] : Field.PerPatch(parts.ToArray());

    private static Field Scalar(Entry entry) => entry.Content switch
    {
        string text => entry.Guard(() => Field.Parse(text)),
        double => entry.Number(),
        _ => throw entry.Expected("a number, or an expression in quotes"),
    };
}
