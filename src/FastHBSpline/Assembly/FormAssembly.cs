using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;
using FastHBSpline.Solutions;

namespace FastHBSpline.Assembly;

/// <summary>Assembles weak forms on one space.</summary>
internal sealed record FormAssembly(QuadraturePlan Plan, Workers Workers, WorkerScratch Scratch, AssemblyMemory Memory)
{
    public Space Space => Plan.Space;

    public MatrixPattern PatternOf(Numbering rows)
    {
        using var parts = new RowParts(Memory.Parts, Workers.Count);
        return new MatrixPattern(Space, rows, Workers, Scratch, parts);
    }

    /// <summary>Sweeps the form's blocks once, and returns its load, in a pinned array.</summary>
    /// <param name="form">The form.</param>
    /// <param name="matrix">If given, it is filled in the same sweep.</param>
    /// <param name="known">If given, the form applied to this function is taken off the load.</param>
    /// <param name="loaded">The functions whose load is wanted, if not all.</param>
    /// <param name="progress">Hears of the blocks, and of the tiles of separable rows.</param>
    public double[] Run(IWeakForm form, PooledMatrix? matrix, LevelVectors? known = null, Numbering? loaded = null,
        IProgress<double>? progress = null)
    {
        List<Block> blocks = form.Blocks;
        var loads = new (IndexBox Functions, double[] Values)[blocks.Count];
        int unswept = blocks.Count;
        double[]? load = null;
        using var parts = new RowParts(Memory.Parts, Workers.Count);
        MatrixWriter? writer = matrix is null ? null
            : new(matrix.Pattern, matrix.Columns, matrix.Values, form.IsSymmetric, !matrix.HasColumns, parts);
        List<int> withMatrix = [], loadOnly = [];
        for (int b = 0; b < blocks.Count; b++)
        {
            if (writer is not null && form.Separable is null && form.HasMatrix(blocks[b])) withMatrix.Add(b);
            else loadOnly.Add(b);
        }

        // Separable rows need nothing of the sweep. They share its pass, which saves a barrier.
        RowTile[] tiles = form.Separable is null ? [] : writer?.Pattern.Tiles ?? [];
        var stencils = new SeparableStencils?[Workers.Count];
        var tasks = new TaskProgress(progress, blocks.Count + tiles.Length);
        Workers.For(loadOnly.Count + tiles.Length, (worker, n) =>
        {
            if (n < loadOnly.Count) Integrate(worker, loadOnly[n], null);
            else WriteSeparable(worker, tiles[n - loadOnly.Count]);
        });
        if (writer is not null && form.Separable is null) new BlockPipeline(this, writer, Integrate).Run(blocks, withMatrix);
        writer?.Finish(Workers, Scratch);
        return load ?? Collect(Workers);

        // The worker that sweeps the last block adds up the load, while the others write separable rows.
        void Integrate(int worker, int b, BlockMatrix? result)
        {
            loads[b] = BlockIntegrator.Of(worker, Scratch).Integrate(worker, Plan, blocks[b], form, known, result);
            tasks.Advance();
            if (tiles.Length > 0 && Interlocked.Decrement(ref unswept) == 0) load = Collect(Workers with { Count = 1 });
        }

        double[] Collect(Workers workers)
        {
            var levels = new LevelVectors(Space, workers);
            for (int b = 0; b < blocks.Count; b++)
                levels[blocks[b].Level, blocks[b].Patch].Add(loads[b].Functions, loads[b].Values);
            loaded ??= Space.Numbering;
            return levels.Collect(loaded, GC.AllocateArray<double>(loaded.Count, pinned: true));
        }

        void WriteSeparable(int worker, RowTile tile)
        {
            writer!.WriteTile(worker, tile, stencils[worker] ??= new SeparableStencils(form.Separable!), Scratch);
            tasks.Advance();
        }
    }
}
