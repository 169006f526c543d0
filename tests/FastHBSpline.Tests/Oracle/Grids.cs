namespace FastHBSpline.Tests.Oracle;

/// <summary>The place of a cell, or of a B-spline, in the tensor grid of one level of one patch. All count from 0.</summary>
internal readonly record struct Place(int Patch, int Level, int I, int J, int K) : IComparable<Place>
{
    public int this[int direction] => direction == 0 ? I : direction == 1 ? J : K;

    public Place With(int direction, int index) =>
        direction == 0 ? this with { I = index } : direction == 1 ? this with { J = index } : this with { K = index };

    public int CompareTo(Place other) => (Level, Patch, K, J, I).CompareTo((other.Level, other.Patch, other.K, other.J, other.I));
}

/// <summary>The levels of a domain before any cell is chosen: their cells, their B-splines, and how patches join.</summary>
internal sealed class Grids(Domain domain, SpaceOptions options)
{
    private readonly Dictionary<(int, int, int), Axis> axes = [];

    public Domain Domain => domain;

    public SpaceOptions Options => options;

    public int Dimension => domain.Dimension;

    public IEnumerable<Place> CoarsestCells => Enumerable.Range(0, domain.Patches.Count).SelectMany(
        patch => Tensor(patch, 0, k => Enumerable.Range(0, Axis(patch, 0, k).Cells)));

    public Axis Axis(Place place, int direction) => Axis(place.Patch, place.Level, direction);

    /// <summary>The B-splines of a patch's map.</summary>
    public Axis MapAxis(int patch, int direction) => Axis(patch, -1, direction);

    public int GaussPoints(int direction) =>
        direction < Dimension ? options.Quadrature?[direction] ?? options.Degree[direction] + 1 : 1;

    public Place Parent(Place cell) => new(cell.Patch, cell.Level - 1, cell.I / Split(0), cell.J / Split(1), cell.K / Split(2));

    public Place Ancestor(Place cell, int level) => cell.Level == level ? cell : Ancestor(Parent(cell), level);

    public IEnumerable<Place> Children(Place cell) =>
        Tensor(cell.Patch, cell.Level + 1, k => Enumerable.Range(cell[k] * Split(k), Split(k)));

    /// <summary>The B-splines of a cell's level that do not vanish on it, u fastest.</summary>
    public IEnumerable<Place> SplinesOn(Place cell) => Tensor(cell.Patch, cell.Level, k => Axis(cell, k).FunctionsOn(cell[k]));

    /// <summary>The cells in the support of a B-spline, on every patch that shares it.</summary>
    public IEnumerable<Place> Support(Place spline) => Copies(spline).SelectMany(SupportOnPatch);

    /// <summary>The B-splines of the level before that have this one as a child, each with c(parent, child).</summary>
    public IEnumerable<(Place Parent, double Coefficient)> Parents(Place spline)
    {
        if (spline.Level == 0) return [];
        Place cell = Parent(SupportOnPatch(spline).First());
        var factors = Enumerable.Range(0, 3).Select(k => Axis(cell, k).FunctionsOn(cell[k])
            .Select(i => (Index: i, C: Axis(cell, k).TwoScale(i, Axis(spline, k), spline[k])))
            .Where(factor => factor.C > 0).ToArray()).ToArray();
        return from u in factors[0]
               from v in factors[1]
               from w in factors[2]
               select (new Place(cell.Patch, cell.Level, u.Index, v.Index, w.Index), u.C * v.C * w.C);
    }

    /// <summary>A B-spline and all that are identified with it, through any chain of interfaces.</summary>
    public List<Place> Copies(Place spline)
    {
        List<Place> copies = [spline];
        for (int n = 0; n < copies.Count; n++)
            foreach (var joint in Joints.Where(joint => Touches(copies[n], joint.From)))
                if (Across(copies[n], joint, axis => axis.Functions) is var copy && !copies.Contains(copy)) copies.Add(copy);
        return copies;
    }

    /// <summary>Whether a B-spline is non-zero on a side of its own patch.</summary>
    public bool Touches(Place spline, PatchSide side) =>
        spline.Patch == side.PatchIndex &&
            spline[side.Direction] == (side.IsUpper ? Axis(spline, side.Direction).Functions - 1 : 0);

    /// <summary>Whether a cell has a face on a side.</summary>
    public bool Borders(Place cell, PatchSide side) =>
        cell.Patch == side.PatchIndex && cell[side.Direction] == (side.IsUpper ? Axis(cell, side.Direction).Cells - 1 : 0);

    /// <summary>Each interface, once in each direction.</summary>
    public Joint[] Joints { get; } = [.. domain.Interfaces.SelectMany(Joint.BothWays)];

    /// <summary>
    /// The cell or B-spline that faces <paramref name="place"/> across a joint; <paramref name="count"/> says which.
    /// </summary>
    public Place Across(Place place, Joint joint, Func<Axis, int> count)
    {
        var other = new Place(joint.To.PatchIndex, place.Level, 0, 0, 0);
        for (int k = 0; k < Dimension; k++)
        {
            int last = count(Axis(other, joint.Map[k])) - 1;
            int index = k == joint.From.Direction ? (joint.To.IsUpper ? last : 0) : joint.Reversed[k] ? last - place[k]
                : place[k];
            other = other.With(joint.Map[k], index);
        }

        return other;
    }

    private static IEnumerable<Place> Tensor(int patch, int level, Func<int, IEnumerable<int>> indices)
    {
        int[] us = [.. indices(0)], vs = [.. indices(1)];
        return from k in indices(2) from j in vs from i in us select new Place(patch, level, i, j, k);
    }

    private IEnumerable<Place> SupportOnPatch(Place spline) =>
        Tensor(spline.Patch, spline.Level, k => Axis(spline, k).Support(spline[k]));

    private int Split(int direction) => direction < Dimension ? options.Split[direction] : 1;

    private Axis Axis(int patch, int level, int direction)
    {
        if (axes.TryGetValue((patch, level, direction), out var known)) return known;
        if (direction >= Dimension) return axes[(patch, level, direction)] = Oracle.Axis.Trivial;
        int degree = options.Degree[direction], regularity = options.Regularity?[direction] ?? degree - 1;
        return axes[(patch, level, direction)] = level switch
        {
            -1 => new Axis(domain.Patches[patch].Degrees[direction], domain.Patches[patch].Knots[direction]),
            0 => MapAxis(patch, direction).WithDegree(degree, regularity).Cut(options.Cells[direction], degree - regularity),
            _ => Axis(patch, level - 1, direction).Cut(Split(direction), degree - regularity),
        };
    }
}

/// <summary>
/// An interface, seen from one of its sides: direction k of <c>From</c> is direction <c>Map[k]</c> of <c>To</c>.
/// </summary>
internal sealed record Joint(PatchSide From, PatchSide To, int[] Map, bool[] Reversed)
{
    public static Joint[] BothWays(PatchInterface face)
    {
        int[] back = [.. Enumerable.Range(0, face.DirectionMap.Length).Select(k => Array.IndexOf(face.DirectionMap, k))];
        return [new(face.First, face.Second, face.DirectionMap, face.Reversed),
            new(face.Second, face.First, back, [.. back.Select(k => face.Reversed[k])])];
    }

    /// <summary>The parameters, on the other patch, of a point of this side.</summary>
    public Vec Carry(Vec point) => Vec.Of(m => Array.IndexOf(Map, m) is var k && k < 0 ? point[m]
        : k == From.Direction ? (To.IsUpper ? 1 : 0)
        : Reversed[k] ? 1 - point[k] : point[k]);
}
