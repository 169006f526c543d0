using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;

namespace FastHBSpline.Distributed;

/// <summary>
/// Shares out the rows of a space's matrix. Rows go in small tiles of one level; the tiles are strung along a Hilbert curve
/// through one patch after the other, and the string is cut into pieces with equal numbers of nonzeros.
/// </summary>
internal sealed class Partition
{
    /// <summary>The owner of a DOF that has no row.</summary>
    public const int Nobody = -1;

    /// <summary>Enough tiles that the errors in their estimated costs average out to a few per cent on each rank.</summary>
    private const int TilesPerRank = 400;

    private readonly Space space;

    /// <summary>Where on the curve each rank after the first begins, for as many ranks as have rows.</summary>
    private readonly List<Place> cuts = [];

    /// <param name="space">The space.</param>
    /// <param name="free">Flags the DOFs that have a row.</param>
    /// <param name="rank">This rank. Each estimates the cost of some of the tiles.</param>
    /// <param name="ranks">Their number.</param>
    /// <param name="sumOverRanks">Replaces an array by its sum over the ranks.</param>
    public Partition(Space space, bool[] free, int rank, int ranks, Action<double[]> sumOverRanks)
    {
        this.space = space;
        Numbering rows = space.Numbering.Where(free);
        List<Tile> tiles = Tile.AlongTheCurve(space, rows, ranks * TilesPerRank);
        double[] costs = new double[tiles.Count];
        for (int t = rank; t < tiles.Count; t += ranks) costs[t] = Cost(rows, tiles[t], t);
        sumOverRanks(costs);

        Owners = new int[space.Dofs];
        double total = costs.Sum(), before = 0;
        for (int t = 0; t < tiles.Count; before += costs[t++])
        {
            int owner = Math.Min((int)((before + costs[t] / 2) / total * ranks), ranks - 1);
            while (cuts.Count < owner) cuts.Add(tiles[t].Place);
            Fill(space.Numbering[tiles[t].Level, tiles[t].Place.Patch], tiles[t].Box, Owners, owner);
        }

        for (int dof = 0; dof < free.Length; dof++)
            if (!free[dof]) Owners[dof] = Nobody;
    }

    /// <summary>The rank that owns each DOF's row.</summary>
    public int[] Owners { get; }

    /// <summary>The rank whose stretch of the curve passes through the middle of a block.</summary>
    public int OwnerOf(Block block)
    {
        Place place = Tile.PlaceOf(space, block.Level, block.Patch, block.Cells);
        int found = cuts.BinarySearch(place);
        return found >= 0 ? found + 1 : ~found;
    }

    /// <summary>Flags a rank's DOFs, and all whose supports overlap theirs: the columns of its rows.</summary>
    public bool[] WithNeighbours(int rank)
    {
        bool[] flags = Array.ConvertAll(Owners, owner => owner == rank);
        Numbering owned = space.Numbering.Where(flags);
        IndexSet[][] supports = space.Map((level, patch, layer) => layer.Grid.Support(owned[level, patch].All));
        for (int patch = 0; patch < space.Domain.Patches.Count; patch++)
        {
            // A function overlaps one of its own level or a coarser one if it does not vanish on that one's support...
            IndexSet cells = IndexSet.Empty;
            for (int level = 0; level < space.Levels; level++)
            {
                Layer layer = space.Layers[level][patch];
                Flag(level, patch, cells = cells.Union(supports[level][patch]));
                cells = layer.Grid.ChildCells(cells.Intersect(layer.Split));
            }

            // ...and a finer one if it does not vanish on the ancestors of that one's cells.
            cells = IndexSet.Empty;
            for (int level = space.Levels - 2; level >= 0; level--)
                Flag(level, patch, cells = space.Layers[level][patch].Grid.ParentCells(cells.Union(supports[level + 1][patch])));
        }

        return flags;

        void Flag(int level, int patch, IndexSet cells)
        {
            foreach (Run run in space.Layers[level][patch].Grid.FunctionsOn(cells).Runs)
                Fill(space.Numbering[level, patch], run.Box, flags, true);
        }
    }

    /// <summary>A tile's nonzeros, estimated from one of its rows. Which one varies from tile to tile, to avoid a bias.</summary>
    private double Cost(Numbering rows, Tile tile, int seed)
    {
        NumberedFunctions functions = rows[tile.Level, tile.Place.Patch];
        int count = Count(functions, tile.Box), skip = (int)(count * (seed * 0.6180339887498949 % 1));
        foreach (IndexSet set in (ReadOnlySpan<IndexSet>)[functions.Own, functions.Shared])
        {
            foreach ((Run run, _) in set.Within(tile.Box))
            {
                if (skip < run.Along.Count)
                    return count * RowLength(rows, tile.Level, tile.Place.Patch, IndexBox.Of(run.Start + skip, run.J, run.K));
                skip -= run.Along.Count;
            }
        }

        return 0;
    }

    private double RowLength(Numbering rows, int level, int patch, IndexBox function)
    {
        Grid GridOf(int l) => space.Layers[l][patch].Grid;
        IndexBox support = GridOf(level).Support(function), cells = support;
        double length = 0;
        for (int l = level; l >= 0; cells = GridOf(l--).ParentCells(cells))
            length += Count(rows[l, patch], GridOf(l).FunctionsOn(cells));

        cells = support;
        for (int l = level + 1; l < space.Levels && space.Layers[l - 1][patch].Split.Meets(cells); l++)
        {
            Grid grid = GridOf(l - 1);
            cells = new IndexBox(grid[0].ChildCells(cells.X), grid[1].ChildCells(cells.Y), grid[2].ChildCells(cells.Z));
            length += Count(rows[l, patch], GridOf(l).FunctionsOn(cells));
        }

        return length;
    }

    private static int Count(NumberedFunctions functions, IndexBox box) =>
        functions.Own.CountWithin(box) + functions.Shared.CountWithin(box);

    /// <summary>Sets the entry of each function in a box.</summary>
    private static void Fill<T>(NumberedFunctions functions, IndexBox box, T[] entries, T value)
    {
        foreach ((Run run, int ordinal) in functions.Own.Within(box))
            entries.AsSpan(functions.First + ordinal, run.Along.Count).Fill(value);
        foreach ((Run run, int ordinal) in functions.Shared.Within(box))
            foreach (int dof in functions.SharedNumbers.AsSpan(ordinal, run.Along.Count)) entries[dof] = value;
    }
}
