using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;
using FastHBSpline.Solutions;

namespace FastHBSpline.Assembly;

/// <summary>Assembles weak forms on one space.</summary>
internal sealed record FormAssembly(QuadraturePlan Plan, Workers Workers, WorkerScratch Scratch, AssemblyMemory Memory)
{
    public Space Space => Plan.Space;

    public MatrixPattern PatternOf(Numbering rows) => new(Space, rows, Workers, Scratch);

    /// <summary>Sweeps the form's blocks once, and returns its load on every DOF.</summary>
    /// <param name="form">The form.</param>
    /// <param name="matrix">If given, it is filled in the same sweep.</param>
    /// <param name="known">If given, the form applied to this function is taken off the load.</param>
    /// <param name="progress">Hears of the blocks, and of the tiles of rows where those are a pass of their own.</param>
    public double[] Run(IWeakForm form, PooledMatrix? matrix, LevelVectors? known = null, IProgress<double>? progress = null)
    {
        List<Block> blocks = form.Blocks;
        var loads = new (IndexBox Functions, double[] Values)[blocks.Count];
        MatrixWriter? writer =
            matrix is null ? null : new(matrix.Pattern, matrix.Columns, matrix.Values, form.IsSymmetric, !matrix.HasColumns);
        List<int> withMatrix = [], loadOnly = [];
        for (int b = 0; b < blocks.Count; b++)
        {
            if (writer is not null && form.Separable is null && form.HasMatrix(blocks[b])) withMatrix.Add(b);
            else loadOnly.Add(b);
        }

        var tasks = new TaskProgress(progress, blocks.Count + (form.Separable is null ? 0 : matrix?.Pattern.Tiles.Length ?? 0));
        Workers.For(loadOnly.Count, (worker, n) => Integrate(worker, loadOnly[n], null));
        if (writer is not null)
        {
            if (form.Separable is { } separable) WriteSeparable(writer, separable, tasks);
            else new BlockPipeline(this, writer, Integrate).Run(blocks, withMatrix);
            writer.Finish(Workers, Scratch);
        }

        var levels = new LevelVectors(Space, Workers);
        for (int b = 0; b < blocks.Count; b++) levels[blocks[b].Level, blocks[b].Patch].Add(loads[b].Functions, loads[b].Values);
        return levels.Collect();

        void Integrate(int worker, int b, BlockMatrix? result)
        {
            loads[b] = BlockIntegrator.Of(worker, Scratch).Integrate(worker, Plan, blocks[b], form, known, result);
            tasks.Advance();
        }
    }

    private void WriteSeparable(MatrixWriter writer, SeparableForm[] forms, TaskProgress tasks)
    {
        var stencils = new SeparableStencils?[Workers.Count];
        RowTile[] tiles = writer.Pattern.Tiles;
        Workers.For(tiles.Length, (worker, t) =>
        {
            writer.WriteTile(worker, tiles[t], stencils[worker] ??= new SeparableStencils(forms), Scratch);
            tasks.Advance();
        });
    }
}
