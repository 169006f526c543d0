using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;

namespace FastHBSpline.Assembly;

/// <summary>
/// The matrix of any form, from the finest level to the coarsest. In each tile of a level, one task adds the Gauss sums over
/// its active cells to what the finer level handed down, and hands the sum on. A tile of rows is written as soon as the block
/// matrices around it exist, and those are then given back; so only a slab of them is alive, and no two tasks write to one place.
/// </summary>
/// <param name="assembly">The space, the threads and the memory.</param>
/// <param name="writer">The matrix.</param>
/// <param name="integrate">Called as (worker, block, matrix) to sweep a block.</param>
internal sealed class BlockPipeline(FormAssembly assembly, MatrixWriter writer, Action<int, int, BlockMatrix> integrate)
{
    // A block waits for the one this many for each worker before it, which bounds the memory if a thread stalls.
    private const int BlocksAhead = 4;

    private readonly Space space = assembly.Space;
    private readonly TaskGraph graph = new();
    private readonly List<int> blockTasks = [];

    /// <summary>Whether a block, or the cells of a block matrix, lie in the support of a row from this level down.</summary>
    public static bool MeetsRows(Space space, Numbering rows, int level, int patch, IndexBox cells)
    {
        for (; level >= 0; level--)
        {
            Grid grid = space.Layers[level][patch].Grid;
            if (rows[level, patch].Meets(grid.FunctionsOn(cells))) return true;
            cells = grid.ParentCells(cells);
        }

        return false;
    }

    public void Run(List<Block> blocks, List<int> chosen)
    {
        List<Job> finer = [];
        for (int level = space.Levels - 1; level >= 0; level--)
        {
            var byTile = new Dictionary<TileKey, List<Job>>();
            foreach (int b in chosen)
                if (blocks[b].Level == level)
                    JobAt(byTile, level, blocks[b].Patch, blocks[b].Cells, blocks[b].Side).Own = (b, blocks[b].Cells);
            foreach (Job part in finer)
            {
                IndexBox parents = GridOf(part).ParentCells(part.Cells);
                part.IsHandedDown = MeetsRows(space, writer.Pattern.Numbering, level, part.Patch, parents) &&
                    Coarsening.LeavesAny(GridOf(part), part.Cells, part.Side, space.Truncated(part.Level, part.Patch));
                if (part.IsHandedDown) JobAt(byTile, level, part.Patch, parents, part.Side).Parts.Add(part);
            }

            List<TileKey> keys = [.. byTile.Keys];
            keys.Sort();
            finer = [.. keys.SelectMany(key => byTile[key])];
            for (int n = 0; n < finer.Count; n++) finer[n].Index = n;
            var tiles = writer.Pattern.Tiles.Where(tile => tile.Level == level).Select(tile => RowsOf(tile, byTile));
            Schedule(finer, [.. tiles.OrderBy(rows => rows.LastJob)]);
        }

        graph.Run(assembly.Workers);
    }

    // Each tile of rows comes right after the last block that it needs, so it goes before any block that could take more memory.
    private void Schedule(List<Job> jobs, List<Rows> tiles)
    {
        for (int next = 0, queued = 0; next < jobs.Count || queued < tiles.Count;)
        {
            if (queued < tiles.Count && tiles[queued].LastJob < next)
            {
                Rows rows = tiles[queued++];
                graph.Add(worker => Write(worker, rows), [.. rows.Jobs.Select(job => job.Task)]);
                continue;
            }

            Job job = jobs[next++];
            List<int> after = [.. job.Parts.Select(part => part.Task)];
            long behind = blockTasks.Count - ((long)BlocksAhead * assembly.Workers.Count);
            if (behind >= 0) after.Add(blockTasks[(int)behind]);
            blockTasks.Add(job.Task = graph.Add(worker => Compute(worker, job), [.. after]));
        }
    }

    private void Compute(int worker, Job job)
    {
        BlockMatrix matrix = job.Matrix = NewMatrix(job, job.Cells);
        if (job.Own?.Cells == job.Cells) integrate(worker, job.Own.Value.Block, matrix);
        else matrix.Clear();
        foreach (Job part in job.Parts)
        {
            using BlockMatrix coarsened = part.Coarsened!;
            matrix.Add(coarsened);
        }

        if (job.Own is var (block, cells) && cells != job.Cells)
        {
            using BlockMatrix own = NewMatrix(job, cells);
            integrate(worker, block, own);
            matrix.Add(own);
        }

        if (job.IsHandedDown)
        {
            Grid coarse = space.Layers[job.Level - 1][job.Patch].Grid;
            job.Coarsened = assembly.Scratch.Get(worker, static () => new Coarsening())
                .Apply(matrix, GridOf(job), coarse, space.Truncated(job.Level, job.Patch), assembly.Memory.CoarsenedBlocks);
        }

        job.Release();
    }

    private Grid GridOf(Job job) => space.Layers[job.Level][job.Patch].Grid;

    private BlockMatrix NewMatrix(Job job, IndexBox cells) =>
        new(GridOf(job), job.Patch, cells, job.Side, writer.IsSymmetric, assembly.Memory.Blocks);

    private void Write(int worker, Rows rows)
    {
        BlockStencils stencils = assembly.Scratch.Get(worker, static () => new BlockStencils());
        foreach (Job job in rows.Jobs) stencils.Matrices.Add(job.Matrix!);
        writer.WriteTile(worker, rows.Tile, stencils, assembly.Scratch);
        stencils.Matrices.Clear();
        foreach (Job job in rows.Jobs) job.Release();
    }

    // The cells and each side of a tile have a job of their own, since a side's matrix is much thinner.
    private Job JobAt(Dictionary<TileKey, List<Job>> byTile, int level, int patch, IndexBox cells, int side)
    {
        IndexBox tile = Block.TilingOf(space, patch).TilesOf(cells);
        var key = new TileKey(patch, tile.Z.Start, tile.Y.Start, tile.X.Start);
        if (!byTile.TryGetValue(key, out List<Job>? jobs)) byTile[key] = jobs = [];
        Job? job = jobs.Find(other => other.Side == side);
        if (job is null) jobs.Add(job = new Job(level, patch, side) { Cells = cells });
        job.Cells = job.Cells.Hull(cells);
        return job;
    }

    private Rows RowsOf(RowTile tile, Dictionary<TileKey, List<Job>> byTile)
    {
        IndexBox support = space.Layers[tile.Level][tile.Patch].Grid.Support(tile.Rows),
            range = Block.TilingOf(space, tile.Patch).TilesOf(support);
        List<Job> jobs = [];
        for (long k = range.Z.Start; k < range.Z.End; k++)
            for (long j = range.Y.Start; j < range.Y.End; j++)
                for (long i = range.X.Start; i < range.X.End; i++)
                    foreach (Job job in byTile.GetValueOrDefault(new TileKey(tile.Patch, k, j, i)) ?? [])
                        if (!job.Cells.Intersect(support).IsEmpty) jobs.Add(job);
        foreach (Job job in jobs) job.Retain();
        return new Rows(tile, jobs, jobs.Count > 0 ? jobs[^1].Index : -1);
    }

    private sealed record TileKey(int Patch, long K, long J, long I) : IComparable<TileKey>
    {
        public int CompareTo(TileKey? other) => Math.Sign(
            Patch != other!.Patch ? Patch - other.Patch : K != other.K ? K - other.K : J != other.J ? J - other.J : I - other.I);
    }

    private sealed record Rows(RowTile Tile, List<Job> Jobs, int LastJob);

    private sealed class Job(int level, int patch, int side)
    {
        // The job itself, and the tiles of rows that have yet to read its matrix.
        private int users = 1;

        public int Level => level;

        public int Patch => patch;

        public int Side => side;

        /// <summary>Its place among its level's jobs.</summary>
        public int Index { get; set; }

        public int Task { get; set; }

        /// <summary>The hull of its own block and its parts.</summary>
        public IndexBox Cells { get; set; }

        public (int Block, IndexBox Cells)? Own { get; set; }

        /// <summary>The jobs of the finer level that hand their matrices down to this one.</summary>
        public List<Job> Parts { get; } = [];

        public bool IsHandedDown { get; set; }

        public BlockMatrix? Matrix { get; set; }

        public BlockMatrix? Coarsened { get; set; }

        public void Retain() => users++;

        public void Release()
        {
            if (Interlocked.Decrement(ref users) == 0) Matrix!.Dispose();
        }
    }
}
