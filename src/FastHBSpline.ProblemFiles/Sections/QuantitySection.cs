using FastHBSpline.ProblemFiles.Toml;
using FastHBSpline.Text;

namespace FastHBSpline.ProblemFiles.Sections;

/// <summary>
/// One <c>[[quantity]]</c> table. It is checked in full when it is read, so that no mistake waits until after the solve.
/// </summary>
internal sealed class QuantitySection
{
    private const int MaxSamples = 1_000_000;

    // In the order of QuantityKind.
    private static readonly string[] Kinds = ["points", "line", "energy", "integral", "flux"];

    private readonly Problem problem;
    private readonly Entry entry;
    private readonly double[] points = [];
    private readonly int samples;
    private readonly int[] sides = [];
    private readonly Integrand? integrand;

    private QuantitySection(Table table, Problem problem, HashSet<string> names)
    {
        this.problem = problem;
        (string kind, entry) = table.OneOf(Kinds);
        Quantity = new Quantity(UniqueName(table["name"], kind, names), (QuantityKind)Array.IndexOf(Kinds, kind));
        switch (Quantity.Kind)
        {
            case QuantityKind.Points:
                points = ReadPoints();
                break;
            case QuantityKind.Line:
                (points, samples) = ReadLine(entry.Table("from", "to", "samples"));
                break;
            case QuantityKind.Energy when !entry.Boolean():
                throw entry.Error("write energy = true, or leave this table out.");
            case QuantityKind.Integral:
                string text = entry.Content is double ? Field.Constant(entry.Number()).Text! : entry.Text();
                integrand = entry.Guard(() => Integrand.Parse(text, Dimension));
                break;
            case QuantityKind.Flux:
                sides = ReadSides();
                break;
        }
    }

    public Quantity Quantity { get; }

    private Domain Domain => problem.Domain;

    private int Dimension => Domain.Dimension;

    public static List<QuantitySection> ReadAll(Table root, Problem problem)
    {
        var names = new HashSet<string>();
        return root.Sections("quantity").ConvertAll(table => new QuantitySection(table, problem, names));
    }

    public QuantityResult Evaluate(Solution solution, Execution? execution, CancellationToken cancellation) => entry.Guard(() =>
        Quantity.Kind switch
        {
            QuantityKind.Points => AtPoints(solution, execution, cancellation),
            QuantityKind.Line => AlongLine(solution, execution, cancellation),
            QuantityKind.Energy => Number(solution.Energy(problem, execution, cancellation)),
            QuantityKind.Integral => Number(solution.Integrate(integrand!, execution, cancellation)),
            _ => Number(solution.Flux(problem, sides, execution, cancellation)),
        });

    private QuantityResult Number(double value) => new(Quantity.Name, Quantity.Kind, value, []);

    private QuantityResult AtPoints(Solution solution, Execution? execution, CancellationToken cancellation)
    {
        double[] values = new double[points.Length / Dimension], gradients = new double[points.Length];
        solution.Evaluate(points, values, gradients, execution, cancellation);
        return Samples(points, values, gradients);
    }

    private QuantityResult AlongLine(Solution solution, Execution? execution, CancellationToken cancellation)
    {
        LineSamples line =
            solution.SampleLine(points.AsSpan(0, Dimension), points.AsSpan(Dimension), samples, execution, cancellation);
        return Samples(line.Points.Span, line.Values.Span, line.Gradients.Span);
    }

    private QuantityResult Samples(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> values, ReadOnlySpan<double> gradients)
    {
        var inside = new List<PointSample>();
        for (int i = 0, d = Dimension; i < values.Length; i++)
        {
            if (double.IsNaN(values[i])) continue;
            inside.Add(new PointSample(coordinates.Slice(i * d, d).ToArray(), values[i], gradients.Slice(i * d, d).ToArray()));
        }

        return new QuantityResult(Quantity.Name, Quantity.Kind, null, inside);
    }

    private static string UniqueName(Entry? given, string kind, HashSet<string> names)
    {
        if (given is not null)
            return names.Add(given.Text())
                ? given.Text()
                : throw given.Error($"the name {NumberText.Quote(given.Text())} is taken.");
        string name = kind;
        for (int number = names.Count + 1; !names.Add(name); number++) name = Invariant($"{kind} {number}");
        return name;
    }

    private double[] ReadPoints()
    {
        List<Entry> items = entry.List("a list of points");
        if (items.Count == 0) throw entry.Error("the list is empty.");
        var all = new List<double>();
        foreach (Entry item in items[0].Content is List<Entry> ? items : [entry])
        {
            double[] point = ReadPoint(item);
            if (Domain.Locate(point) is null) throw item.Error("the point lies outside the domain.");
            all.AddRange(point);
        }

        return all.ToArray();
    }

    private (double[] Ends, int Count) ReadLine(Table line)
    {
        double[] from = ReadPoint(line.Required("from", "[0, 0]")), to = ReadPoint(line.Required("to", "[1, 1]"));
        int count = line["samples"]?.Integer() ?? 101;
        if (count is < 2 or > MaxSamples) throw line["samples"]!.Expected(Invariant($"from 2 to {MaxSamples}"));

        double[] point = new double[Dimension];
        for (int i = 0; i < count; i++)
        {
            for (int k = 0; k < Dimension; k++) point[k] = double.Lerp(from[k], to[k], i / (count - 1.0));
            if (Domain.Locate(point) is not null) return ([.. from, .. to], count);
        }

        throw entry.Error("no sample of the line lies in the domain.");
    }

    private double[] ReadPoint(Entry point) =>
        [.. point.List(Dimension, Invariant($"a point with {Dimension} coordinates")).Select(coordinate => coordinate.Number())];

    private int[] ReadSides()
    {
        int[] named = EquationSection.ReadSides(entry);
        int[] existing = [.. Enumerable.Range(1, Domain.Boundaries.Count).Where(side => Domain.Boundaries[side - 1].Count > 0)];
        var unnamed = new HashSet<int>(existing);
        foreach (int side in named)
        {
            if (!unnamed.Remove(side))
                throw entry.Error(
                    existing.Contains(side) ? Invariant($"side {side} is named twice.") : Invariant($"there is no side {side}."));
        }

        return named.Length > 0 ? named : existing;
    }
}
