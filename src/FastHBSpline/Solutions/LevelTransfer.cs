using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Solutions;

/// <summary>Applies the two-scale relation to vectors, a tile at a time and one direction at a time.</summary>
internal sealed unsafe class LevelTransfer(Workers workers)
{
    private static readonly Tiling Tiles = new(32, 16, 16);

    private readonly Worker?[] scratch = new Worker?[workers.Count];

    /// <summary>Adds to the fine vector the coarse combination of B-splines, written in the fine ones.</summary>
    public void Prolong(Grid coarse, SetVector from, Grid fine, SetVector to)
    {
        List<IndexBox> tiles = Tiles.Cut(to.Set);
        workers.For(tiles.Count, (worker, t) =>
        {
            IndexBox parents = coarse.FunctionsOn(coarse.ParentCells(fine.Support(tiles[t])));
            (scratch[worker] ??= new Worker()).Apply(coarse, parents, fine, tiles[t], from, to, toFine: true);
        });
    }

    /// <summary>Adds to the coarse vector the integrals that follow from those against the fine B-splines.</summary>
    public void Restrict(Grid fine, SetVector from, Grid coarse, SetVector to)
    {
        List<IndexBox> tiles = Tiles.Cut(to.Set);
        workers.For(tiles.Count, (worker, t) =>
        {
            IndexBox? children = null;
            foreach ((Run run, _) in from.Set.Within(IndexBox.From(d => coarse[d].Children(tiles[t][d], fine[d]))))
                children = children?.Hull(run.Box) ?? run.Box;
            if (children is { } box)
                (scratch[worker] ??= new Worker()).Apply(coarse, tiles[t], fine, box, from, to, toFine: false);
        });
    }

    private sealed class Worker
    {
        private readonly TwoScale relation = new();
        private readonly BandMatrix[] matrices = [new(0), new(1), new(2)];
        private readonly Arena arena = new();

        public void Apply(Grid coarse, IndexBox parents, Grid fine, IndexBox children, SetVector from, SetVector to, bool toFine)
        {
            (IndexBox source, IndexBox target) = toFine ? (parents, children) : (children, parents);
            arena.Depth = 0;
            double* input = arena.Take(source.Volume), output = arena.Take(target.Volume);
            if (!from.Read(source, new Span<double>(input, source.Volume))) return;
            for (int d = 0; d < 3; d++)
            {
                relation.Fill(coarse[d], fine[d], children[d]);
                if (toFine) relation.Prolongation(parents[d], matrices[d]);
                else relation.Restriction(parents[d], children[d], matrices[d]);
            }

            BandMatrix.MultiplyAll(matrices[0], matrices[1], matrices[2], input, output, arena);
            to.Add(target, new ReadOnlySpan<double>(output, target.Volume));
        }
    }
}
