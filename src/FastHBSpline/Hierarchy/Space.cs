using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline;

/// <summary>A hierarchical mesh on a domain, with its B-spline basis. It never changes: refinement gives a new space.</summary>
public sealed class Space
{
    /// <summary>The most functions, and the most cells, of a space.</summary>
    internal const int MaxDofs = 500_000_000;

    private readonly int[] cellStarts;

    private Space(Domain domain, SpaceOptions options, Grid[] grids, Seam[] seams, IReadOnlyList<IndexSet[]> splits)
    {
        (Domain, Options, Seams) = (domain, options, seams);
        Layers = LayerBuilder.Build(grids, seams, options.Basis, splits);
        Numbering = Numbering.Of(Layers, seams);
        cellStarts = new int[(Layers.Length * grids.Length) + 1];
        for (int n = 0; n + 1 < cellStarts.Length; n++)
        {
            cellStarts[n + 1] = cellStarts[n] + Layers[n / grids.Length][n % grids.Length].ActiveCells.Count;
            if (cellStarts[n + 1] > MaxDofs) throw TooLarge(cellStarts[n + 1]);
        }
    }

    /// <summary>The domain.</summary>
    public Domain Domain { get; }

    /// <summary>The degree, the basis and the other choices that it was made with.</summary>
    public SpaceOptions Options { get; }

    /// <summary>2 or 3.</summary>
    public int Dimension => Domain.Dimension;

    /// <summary>The number of levels, those without an active cell included.</summary>
    public int Levels => Layers.Length;

    /// <summary>The number of basis functions, those on Dirichlet sides included.</summary>
    public int Dofs => Numbering.Count;

    /// <summary>The number of active cells.</summary>
    public long CellCount => cellStarts[^1];

    /// <summary>The active cells: by level, then by patch, then by K, J and I.</summary>
    public IEnumerable<Cell> Cells
    {
        get
        {
            for (int level = 0; level < Levels; level++)
                for (int patch = 0; patch < Layers[level].Length; patch++)
                    foreach (Run run in Layers[level][patch].ActiveCells.Runs.ToArray())
                        for (long i = run.Start; i < run.End; i++) yield return new Cell(patch + 1, level, i, run.J, run.K);
        }
    }

    /// <summary>The layers, by level and patch.</summary>
    internal Layer[][] Layers { get; }

    internal Seam[] Seams { get; }

    internal Numbering Numbering { get; }

    /// <summary>The space of one level on a domain.</summary>
    public static Space Create(Domain domain, SpaceOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(domain);
        return Create(domain, options ?? new SpaceOptions(), []);
    }

    /// <summary>Splits each active cell that a box overlaps.</summary>
    /// <param name="box">A range for each direction, in the parameters of a patch, which run from 0 to 1.</param>
    /// <param name="patch">The patch, from 1; by default, every patch.</param>
    public Space RefineBox(IReadOnlyList<(double Min, double Max)> box, int? patch = null)
    {
        ArgumentNullException.ThrowIfNull(box);
        return Split(Refinement.CellsIn(this, box, patch));
    }

    /// <summary>Splits the marked cells, or the active cells of each marked function's level in its support.</summary>
    /// <param name="marks">Marks on this space.</param>
    /// <param name="admissibility">If given, more cells are split so that the mesh stays admissible of this class.</param>
    public Space Refine(Marks marks, int? admissibility = null)
    {
        ArgumentNullException.ThrowIfNull(marks);
        if (marks.Space != this) throw new ArgumentException("The marks belong to another space.", nameof(marks));
        IndexSet[][] cells = Refinement.CellsOf(marks);
        if (admissibility is { } m) Refinement.Close(this, cells, m);
        return Split(cells);
    }

    /// <summary>The parameters that a cell covers, as a range in [0, 1] for each direction.</summary>
    public IReadOnlyList<(double Min, double Max)> ParametricBox(Cell cell)
    {
        bool onLevel = cell.Level >= 0 && cell.Level < Levels && cell.Patch >= 1 && cell.Patch <= Domain.Patches.Count;
        if (!onLevel || Layers[cell.Level][cell.Patch - 1].Region.OrdinalOf(cell.I, cell.J, cell.K) < 0)
            throw new ArgumentException("The cell is not one of this space.", nameof(cell));
        Grid grid = Layers[cell.Level][cell.Patch - 1].Grid;
        long[] index = [cell.I, cell.J, cell.K];
        return [.. Enumerable.Range(0, Dimension).Select(d => (grid[d].Position(index[d], 0), grid[d].Position(index[d], 1)))];
    }

    /// <summary>The space whose split cells are these, by level and patch. Each must lie in its level's region.</summary>
    internal static Space Create(Domain domain, SpaceOptions options, IReadOnlyList<IndexSet[]> splits)
    {
        options.Validate(domain.Dimension);
        Grid[] grids = [.. domain.Patches.Select(patch => new Grid(AxisOf(patch, 0), AxisOf(patch, 1), AxisOf(patch, 2)))];
        double functions = 0;
        foreach (Grid grid in grids) functions += (double)grid[0].Functions * grid[1].Functions * grid[2].Functions;
        if (functions > MaxDofs) throw TooLarge(functions);

        Seam[] seams = Seam.Of(domain);
        foreach (Seam seam in seams)
        {
            for (int d = 0; d < domain.Dimension; d++)
            {
                int e = seam.Directions[d];
                if (d == seam.From.Direction) continue;
                if (grids[seam.From.PatchIndex][d].Matches(grids[seam.To.PatchIndex][e], seam.Reversed[d]) &&
                    options.PointsAlong(d) == options.PointsAlong(e)) continue;
                throw new InvalidInputException(
                    $"The B-splines of {seam.From} and {seam.To} do not match: direction {"uvw"[d]} of the one meets " +
                    $"direction {"uvw"[e]} of the other, so both need the same degree, cells, regularity, split and quadrature.")
                { Key = "space" };
            }
        }

        return new Space(domain, options, grids, seams, splits);

        Axis AxisOf(Patch patch, int d) => d == domain.Dimension ? Axis.Trivial
            : Axis.Create(patch.Knots[d], patch.Degrees[d], options.Degree[d], options.RegularityAlong(d), options.Cells[d],
                options.Split[d]);
    }

    internal static ResourceLimitException TooLarge(double count) =>
        new(Invariant(
            $"The space would have at least {count:#,0} cells or functions, and the limit is {MaxDofs:#,0}. Use fewer cells."));

    /// <summary>Where the function of a DOF lies: its patch from 0, its level and its tensor index.</summary>
    internal (int Patch, int Level, long I, long J, long K) Locate(int dof) => Numbering.Locate(dof);

    /// <summary>
    /// The B-splines of a layer that truncation takes out of the coarser functions: none, but in the truncated basis.
    /// </summary>
    internal IndexSet Truncated(int level, int patch) =>
        Options.Basis == Basis.Truncated ? Layers[level][patch].Present : IndexSet.Empty;

    /// <summary>The place in <see cref="Cells"/> of a layer's first active cell.</summary>
    internal int FirstCell(int level, int patch) => cellStarts[(level * Layers[0].Length) + patch];

    /// <summary>The place in <see cref="Cells"/> of the active cell that is, or contains, a cell outside Ω_{level+1}.</summary>
    internal int CellAround(int level, int patch, IndexBox cell)
    {
        for (; ; level--)
        {
            Layer layer = Layers[level][patch];
            int ordinal = layer.ActiveCells.OrdinalOf(cell.X.Start, cell.Y.Start, cell.Z.Start);
            if (ordinal >= 0) return FirstCell(level, patch) + ordinal;
            cell = layer.Grid.ParentCells(cell);
        }
    }

    /// <summary>One item for each layer, by level and patch, made by <c>make(level, patch, layer)</c>.</summary>
    internal T[][] Map<T>(Func<int, int, Layer, T> make)
    {
        var items = new T[Levels][];
        for (int level = 0; level < Levels; level++)
        {
            items[level] = new T[Layers[level].Length];
            for (int patch = 0; patch < items[level].Length; patch++)
                items[level][patch] = make(level, patch, Layers[level][patch]);
        }

        return items;
    }

    /// <summary>Whether this space comes from another by refinement, or equals it.</summary>
    internal bool Refines(Space coarser) => Domain == coarser.Domain && Options == coarser.Options && Levels >= coarser.Levels &&
        coarser.Map((level, patch, layer) => layer.Split.Except(Layers[level][patch].Split))
            .All(sets => sets.All(set => set.IsEmpty));

    private Space Split(IndexSet[][] cells)
    {
        double children = 1, count = CellCount;
        for (int d = 0; d < Dimension; d++) children *= Options.Split[d];
        foreach (IndexSet set in cells.SelectMany(sets => sets)) count += (children - 1) * set.Count;
        if (count > MaxDofs) throw TooLarge(count);
        IndexSet[][] splits = Map((level, patch, layer) => layer.Split.Union(cells[level][patch]));
        return new Space(Domain, Options, Array.ConvertAll(Layers[0], layer => layer.Grid), Seams, splits);
    }
}
