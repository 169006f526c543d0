namespace FastHBSpline.Hierarchy;

/// <summary>Derives a basis from its mesh, level by level.</summary>
internal static class LayerBuilder
{
    /// <param name="grids">Level 0 of each patch.</param>
    /// <param name="seams">The ways across the interfaces.</param>
    /// <param name="basis">Which functions a level takes in.</param>
    /// <param name="splits">The cells to split, by level and patch. Each lies in its level's region.</param>
    /// <returns>The layers, by level and patch.</returns>
    public static Layer[][] Build(Grid[] grids, Seam[] seams, Basis basis, IReadOnlyList<IndexSet[]> splits)
    {
        var levels = new List<Layer[]>();
        IndexSet[] regions = Each(p => IndexSet.Of(grids[p].AllCells)), reach = Each(p => IndexSet.Of(grids[p].AllFunctions)),
            present = reach;
        while (true)
        {
            IndexSet[] split = levels.Count < splits.Count ? splits[levels.Count] : Each(_ => IndexSet.Empty);
            IndexSet[] covered = Inside(split, Each(p => grids[p].FunctionsOn(split[p])));
            Layer[] layers = Each(
                p => new Layer(grids[p], regions[p], split[p], reach[p], present[p], present[p].Intersect(covered[p])));
            levels.Add(layers);
            if (Array.TrueForAll(split, cells => cells.IsEmpty)) return [.. levels];

            grids = Each(p => layers[p].Grid.Finer());
            regions = Each(p => layers[p].Grid.ChildCells(split[p]));
            reach = Each(p => grids[p].FunctionsOn(regions[p]));
            present = basis == Basis.Simplified ? Each(p => layers[p].Grid.Children(layers[p].Removed, grids[p]))
                : Inside(regions, reach);
        }

        T[] Each<T>(Func<int, T> make)
        {
            var items = new T[grids.Length];
            for (int patch = 0; patch < items.Length; patch++) items[patch] = make(patch);
            return items;
        }

        // A function that patches share lies inside only if each of its parts does.
        IndexSet[] Inside(IndexSet[] cells, IndexSet[] touching)
        {
            IndexSet[] parts = Each(p => grids[p].FunctionsInside(cells[p], touching[p]));
            if (seams.Length == 0) return parts;
            IndexSet[] whole = Seam.Spread(parts, grids, seams);
            IndexSet[] outside = Seam.Spread(Each(p => whole[p].Except(parts[p])), grids, seams);
            return Each(p => parts[p].Except(outside[p]));
        }
    }
}
