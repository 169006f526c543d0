namespace FastHBSpline.Tests.Oracle;

/// <summary>
/// A hierarchical mesh and its basis, straight from the definitions, with sets and no thought for speed.
/// Like the rest of this folder it shares no kernel with the library, whose results are compared with it.
/// </summary>
internal sealed class ScalarSpace
{
    private readonly HashSet<Place> split;
    private readonly Dictionary<Place, int> dofOfSpline = [];
    private readonly Dictionary<Place, bool> removed = [];
    private readonly Dictionary<Place, double> weights = [];
    private readonly Dictionary<Place, Dictionary<int, double>> expansions = [];

    public ScalarSpace(Domain domain, SpaceOptions options)
        : this(new Grids(domain, options), [])
    {
    }

    private ScalarSpace(Grids grids, HashSet<Place> split)
    {
        (Grids, this.split) = (grids, split);
        Cells = [.. grids.CoarsestCells.Concat(split.SelectMany(grids.Children)).Where(IsActive).Order()];
        foreach (Place spline in Cells.SelectMany(grids.SplinesOn).Distinct().Order())
        {
            if (dofOfSpline.ContainsKey(spline) || !WasAdded(spline) || IsRemoved(spline)) continue;
            foreach (Place copy in grids.Copies(spline)) dofOfSpline[copy] = Functions.Count;
            Functions.Add(spline);
        }
    }

    public Grids Grids { get; }

    /// <summary>The active cells.</summary>
    public Place[] Cells { get; }

    /// <summary>The B-spline of each DOF, before any truncation; the first copy where patches share it.</summary>
    public List<Place> Functions { get; } = [];

    public int Dofs => Functions.Count;

    public int Levels => Cells[^1].Level + 1;

    private Basis Basis => Grids.Options.Basis;

    public int DofOf(Place spline) => dofOfSpline[spline];

    public bool IsActive(Place cell) => Exists(cell) && !split.Contains(cell);

    /// <summary>The active cell that holds a cell, or null if finer cells cover it.</summary>
    public Place? ActiveAncestor(Place cell) =>
        split.Contains(cell) ? null : Exists(cell) ? cell : ActiveAncestor(Grids.Parent(cell));

    /// <summary>The weight a of a function in the partition of unity.</summary>
    public double Weight(int dof) => Basis == Basis.Truncated ? 1 : InheritedWeight(Functions[dof]);

    /// <summary>
    /// For each DOF, the coefficient of this B-spline when the DOF's function is written in the B-spline's level.
    /// </summary>
    public Dictionary<int, double> Expansion(Place spline)
    {
        if (expansions.TryGetValue(spline, out var terms)) return terms;
        terms = expansions[spline] = [];
        if (Basis != Basis.Truncated || !LiesInItsLevel(spline))
            foreach (var (parent, c) in Grids.Parents(spline))
                foreach (var (dof, coefficient) in Expansion(parent))
                    terms[dof] = terms.GetValueOrDefault(dof) + c * coefficient;
        if (dofOfSpline.TryGetValue(spline, out int own)) terms[own] = 1;
        return terms;
    }

    /// <summary>The cells that marked functions split.</summary>
    public IEnumerable<Place> CellsOf(IEnumerable<int> dofs) =>
        dofs.SelectMany(dof => Grids.Support(Functions[dof])).Where(IsActive);

    /// <summary>The active cells that overlap a parametric box.</summary>
    public IEnumerable<Place> CellsIn(IReadOnlyList<(double Min, double Max)> box, int? patchIndex = null) =>
        Cells.Where(cell => cell.Patch == (patchIndex ?? cell.Patch) && Enumerable.Range(0, box.Count).All(
            k => Grids.Axis(cell, k).Start(cell[k]) < box[k].Max && Grids.Axis(cell, k).End(cell[k]) > box[k].Min));

    public ScalarSpace Refine(IEnumerable<Place> cells, int? admissibility = null)
    {
        HashSet<Place> marked = [.. cells];
        if (admissibility is int m)
            for (int level = Levels - 1; level >= m - 1; level--)
                marked.UnionWith([.. marked.Where(cell => cell.Level == level).SelectMany(cell => Neighbourhood(cell, m))]);
        return new(Grids, [.. split, .. marked]);
    }

    private IEnumerable<Place> Neighbourhood(Place cell, int m) => (Basis == Basis.Truncated
        ? SupportExtension(cell, cell.Level - m + 2).Select(Grids.Parent)
        : SupportExtension(cell, cell.Level - m + 1)).Where(IsActive);

    private IEnumerable<Place> SupportExtension(Place cell, int level) =>
        Grids.SplinesOn(Grids.Ancestor(cell, level)).SelectMany(Grids.Support);

    /// <summary>Whether a cell of level l lies in Ω_l.</summary>
    private bool Exists(Place cell) => cell.Level == 0 || split.Contains(Grids.Parent(cell));

    private bool LiesInItsLevel(Place spline) => Grids.Support(spline).All(Exists);

    /// <summary>Whether the support of a B-spline of level l lies in Ω_(l+1).</summary>
    private bool IsRemoved(Place spline) =>
        removed.TryGetValue(spline, out bool known) ? known : removed[spline] = Grids.Support(spline).All(split.Contains);

    /// <summary>A child of a removed function of the simplified basis is exactly one that inherits some weight.</summary>
    private bool WasAdded(Place spline) => LiesInItsLevel(spline) && (Basis != Basis.Simplified || InheritedWeight(spline) > 0);

    private double InheritedWeight(Place spline) => weights.TryGetValue(spline, out double known) ? known
        : weights[spline] = spline.Level == 0 ? 1
            : Grids.Parents(spline).Where(p => IsRemoved(p.Parent)).Sum(p => p.Coefficient * InheritedWeight(p.Parent));
}
