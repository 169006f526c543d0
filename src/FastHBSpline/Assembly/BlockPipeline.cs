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
    // Between two barriers, each worker computes at least this many blocks and about this many entries.
    private const int BlocksPerWorker = 2, EntriesPerWorker = 1 << 18;

    private readonly Space space = assembly.Space;
    private readonly List<Rows> ready = [];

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
        List<BlockMatrix> handedDown = [];
        for (int level = space.Levels - 1; level >= 0; level--)
        {
            var byTile = new Dictionary<TileKey, List<Job>>();
            foreach (int b in chosen)
                if (blocks[b].Level == level)
                    JobAt(byTile, blocks[b].Patch, blocks[b].Cells, blocks[b].Side).Own = (b, blocks[b].Cells);
            foreach (BlockMatrix part in handedDown) JobAt(byTile, part.Patch, part.Cells, part.Side).Parts.Add(part);
            List<TileKey> keys = [.. byTile.Keys];
            keys.Sort();
            List<Job> jobs = [.. keys.SelectMany(key => byTile[key])];
            for (int n = 0; n < jobs.Count; n++) jobs[n].Index = n;

            var tiles = writer.Pattern.Tiles.Where(tile => tile.Level == level).Select(tile => RowsOf(tile, byTile));
            RunLevel(level, jobs, [.. tiles.OrderBy(rows => rows.LastJob)]);
            handedDown = [.. jobs.Select(job => job.Coarsened).OfType<BlockMatrix>()];
        }

        RunWave(0, []);
    }

    private void RunLevel(int level, List<Job> jobs, List<Rows> tiles)
    {
        int workers = assembly.Workers.Count;
        for (int done = 0, queued = 0; done < jobs.Count || queued < tiles.Count;)
        {
            List<Job> wave = [];
            for (long entries = 0; done < jobs.Count; entries += jobs[done++].Matrix!.Size)
            {
                if (wave.Count >= BlocksPerWorker * workers && wave.Count % workers == 0 &&
                    entries >= (long)EntriesPerWorker * workers) break;
                Job job = jobs[done];
                Grid grid = space.Layers[level][job.Patch].Grid;
                job.Matrix = new BlockMatrix(grid, job.Patch, job.Cells, job.Side, writer.IsSymmetric, assembly.Memory.Blocks);
                wave.Add(job);
            }

            RunWave(level, wave);
            while (queued < tiles.Count && tiles[queued].LastJob < done) ready.Add(tiles[queued++]);
        }
    }

    // The rows that the last wave completed are written beside this one's blocks, and fill the gaps before the barrier.
    private void RunWave(int level, List<Job> wave)
    {
        assembly.Workers.For(wave.Count + ready.Count, (worker, n) =>
        {
            if (n < wave.Count) Compute(worker, level, wave[n]);
            else Write(worker, ready[n - wave.Count]);
        });
        foreach (Job job in wave) job.Release();
        foreach (Rows rows in ready) rows.Jobs.ForEach(job => job.Release());
        ready.Clear();
    }

    private void Compute(int worker, int level, Job job)
    {
        (BlockMatrix matrix, Grid grid) = (job.Matrix!, space.Layers[level][job.Patch].Grid);
        if (job.Own?.Cells == job.Cells)
        {
            integrate(worker, job.Own.Value.Block, matrix);
        }
        else
        {
            matrix.Clear();
            if (job.Own is var (block, cells))
            {
                job.Parts.Add(new BlockMatrix(grid, job.Patch, cells, job.Side, writer.IsSymmetric, assembly.Memory.Blocks));
                integrate(worker, block, job.Parts[^1]);
            }
        }

        foreach (BlockMatrix part in job.Parts)
        {
            matrix.Add(part);
            part.Dispose();
        }

        if (!MeetsRows(space, writer.Pattern.Numbering, level - 1, job.Patch, grid.ParentCells(job.Cells))) return;
        job.Coarsened = assembly.Scratch.Get(worker, static () => new Coarsening())
            .Apply(matrix, grid, space.Layers[level - 1][job.Patch].Grid, space.Truncated(level, job.Patch),
                assembly.Memory.CoarsenedBlocks);
    }

    private void Write(int worker, Rows rows)
    {
        BlockStencils stencils = assembly.Scratch.Get(worker, static () => new BlockStencils());
        foreach (Job job in rows.Jobs) stencils.Matrices.Add(job.Matrix!);
        writer.WriteTile(worker, rows.Tile, stencils, assembly.Scratch);
        stencils.Matrices.Clear();
    }

    // The cells and each side of a tile have a job of their own, since a side's matrix is much thinner.
    private Job JobAt(Dictionary<TileKey, List<Job>> byTile, int patch, IndexBox cells, int side)
    {
        IndexBox tile = Block.TilingOf(space, patch).TilesOf(cells);
        var key = new TileKey(patch, tile.Z.Start, tile.Y.Start, tile.X.Start);
        if (!byTile.TryGetValue(key, out List<Job>? jobs)) byTile[key] = jobs = [];
        Job? job = jobs.Find(other => other.Side == side);
        if (job is null) jobs.Add(job = new Job(patch, side) { Cells = cells });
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
        foreach (Job job in jobs) job.Users++;
        return new Rows(tile, jobs, jobs.Count > 0 ? jobs[^1].Index : -1);
    }

    private sealed record TileKey(int Patch, long K, long J, long I) : IComparable<TileKey>
    {
        public int CompareTo(TileKey? other) => Math.Sign(
            Patch != other!.Patch ? Patch - other.Patch : K != other.K ? K - other.K : J != other.J ? J - other.J : I - other.I);
    }

    private sealed record Rows(RowTile Tile, List<Job> Jobs, int LastJob);

    private sealed class Job(int patch, int side)
    {
        public int Patch => patch;

        public int Side => side;

        public int Index { get; set; }

        /// <summary>The hull of its own block and its parts.</summary>
        public IndexBox Cells { get; set; }

        public (int Block, IndexBox Cells)? Own { get; set; }

        public List<BlockMatrix> Parts { get; } = [];

        public BlockMatrix? Matrix { get; set; }

        public BlockMatrix? Coarsened { get; set; }

        /// <summary>The job itself, and the tiles of rows that have yet to read its matrix.</summary>
        public int Users { get; set; } = 1;

        public void Release()
        {
            if (--Users == 0) Matrix!.Dispose();
        }
    }
}
