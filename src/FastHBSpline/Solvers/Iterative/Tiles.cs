using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>Cuts the functions of each level of each patch into cubes of tensor indices, coarse levels first.</summary>
internal sealed class Tiles
{
    private readonly int[] rowOfDof, owner;
    private readonly int edge;
    private readonly Dictionary<Tile, int> numbers = [];
    private int count;

    private Tiles(int[] rowOfDof, int rows, int edge)
    {
        (this.rowOfDof, this.edge) = (rowOfDof, edge);
        owner = new int[rows];
        Array.Fill(owner, -1);
    }

    /// <param name="space">The functions.</param>
    /// <param name="rowOfDof">The row of each function, or −1.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="edge">The functions along a tile's edge.</param>
    public static Blocks Of(Space space, int[] rowOfDof, int rows, int edge)
    {
        var tiles = new Tiles(rowOfDof, rows, edge);
        for (int level = 0; level < space.Levels; level++)
        {
            for (int patch = 0; patch < space.Layers[level].Length; patch++)
            {
                NumberedFunctions functions = space.Numbering[level, patch];
                Grid grid = space.Layers[level][patch].Grid;
                tiles.numbers.Clear();
                tiles.Add(grid, functions.Own, functions.First, null);
                tiles.Add(grid, functions.Shared, 0, functions.SharedNumbers);
            }
        }

        return Blocks.FromOwners(tiles.owner, tiles.count);
    }

    [MethodImpl(Simd.Kernel)]
    private void Add(Grid grid, IndexSet set, int first, int[]? dofs)
    {
        int ordinal = 0, number = 0;
        foreach (Run run in set.Runs)
        {
            var tile = new Tile(-1, Along(grid[1], run.J), Along(grid[2], run.K));
            for (long i = run.Start; i < run.End; i++, ordinal++)
            {
                int row = rowOfDof[dofs?[ordinal] ?? first + ordinal];
                if (row < 0 || owner[row] >= 0) continue;
                if (Along(grid[0], i) is long x && x != tile.I)
                {
                    tile = tile with { I = x };
                    ref int known = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, tile, out bool exists);
                    number = exists ? known : known = count++;
                }

                owner[row] = number;
            }
        }
    }

    /// <summary>The first and last function, which are often no rows, and a thin remainder join the tiles next to them.</summary>
    private long Along(Axis axis, long index) => Math.Max(0, Math.Min(index - 1, axis.Functions - 2 - (edge / 2)) / edge);

    private readonly record struct Tile(long I, long J, long K);
}
