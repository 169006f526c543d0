using System.Runtime.Intrinsics;
using FastHBSpline.Geometry;
using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Queries;

/// <summary>One basis function at one point.</summary>
internal readonly record struct BasisEntry(int Dof, double Value, Point3 Gradient);

/// <summary>
/// Evaluates the hierarchical basis in the cell of a cursor. It starts from the B-splines of the cell's level, and goes down the
/// levels by the two-scale relation. In the truncated basis, the functions that a level has taken in are dropped on the way.
/// Each worker needs its own.
/// </summary>
internal sealed class BasisProbe
{
    private readonly Ancestor?[] ancestors;
    private readonly int[] orders;

    /// <summary>For each B-spline its value, and then the three components of its gradient.</summary>
    private Vector256<double>[] splines, parents;
    private Cell loaded;

    /// <summary>The first level with a function on the loaded cell.</summary>
    private int coarsest;

    public BasisProbe(Space space)
    {
        Cursor = new CellCursor(space);
        ancestors = new Ancestor[space.Levels];
        orders = [Cursor.Order(0), Cursor.Order(1), Cursor.Order(2)];
        splines = new Vector256<double>[orders[0] * orders[1] * orders[2]];
        parents = new Vector256<double>[splines.Length];
    }

    public CellCursor Cursor { get; }

    /// <summary>Appends the functions that do not vanish at a point, in the order of their DOFs.</summary>
    public void Append(Point3 fractions, List<BasisEntry> entries)
    {
        if (loaded != Cursor.Cell) Load();
        MapValue map = Cursor.Map(fractions);
        if (Cursor.IsSingular(map))
        {
            Point3 inside = CellCursor.JustInside(fractions);
            map = Cursor.Map(inside);
            Fill(parents, fractions, map);
            Fill(splines, inside, map);
            for (int a = 0; a < splines.Length; a++) splines[a] = splines[a].WithElement(0, parents[a][0]);
        }
        else Fill(splines, fractions, map);

        int start = entries.Count;
        for (int level = loaded.Level; level >= coarsest; level--)
        {
            Ancestor ancestor = ancestors[level]!;
            for (int a = splines.Length - 1; a >= 0; a--)
            {
                if (ancestor.Dofs[a] >= 0 && splines[a] != default)
                    Insert(entries, start,
                        new(ancestor.Dofs[a], splines[a][0], new(splines[a][1], splines[a][2], splines[a][3])));
                if (ancestor.Dropped[a]) splines[a] = default;
            }
            for (int d = 0, stride = 1; d < Cursor.Space.Dimension && level > coarsest; stride *= orders[d++])
                Coarsen(ancestor.TwoScale[d], orders[d], stride);
        }
        entries.Reverse(start, entries.Count - start);
    }

    /// <summary>
    /// Keeps the entries in descending order, in which they nearly arrive. A patch that is joined to itself may hold two parts
    /// of one function; they are added.
    /// </summary>
    private static void Insert(List<BasisEntry> entries, int start, BasisEntry entry)
    {
        int at = entries.Count;
        while (at > start && entries[at - 1].Dof <= entry.Dof) at--;
        if (at == entries.Count || entries[at].Dof != entry.Dof) entries.Insert(at, entry);
        else entries[at] = new BasisEntry(entry.Dof, entry.Value + entries[at].Value, entry.Gradient + entries[at].Gradient);
    }

    private void Fill(Span<Vector256<double>> target, Point3 fractions, in MapValue map)
    {
        var (nu, nv, nw) = (orders[0], orders[1], orders[2]);
        Span<double> u = stackalloc double[2 * nu], v = stackalloc double[2 * nv], w = stackalloc double[2 * nw];
        Cursor.Basis(0, fractions.X, u);
        Cursor.Basis(1, fractions.Y, v);
        Cursor.Basis(2, fractions.Z, w);
        Vector256<double> value = Vector256.Create(1.0, 0, 0, 0), du = Lanes(map, 0), dv = Lanes(map, 1), dw = Lanes(map, 2);
        for (int k = 0, next = 0; k < nw; k++)
            for (int j = 0; j < nv; j++)
                for (int i = 0; i < nu; i++)
                    target[next++] = v[j] * w[k] * (u[i] * value + u[nu + i] * du)
                        + u[i] * (v[nv + j] * w[k] * dv + v[j] * w[nw + k] * dw);

        static Vector256<double> Lanes(in MapValue map, int direction)
        {
            Point3 gradient = map.ToPhysical(default(Point3).With(direction, 1));
            return Vector256.Create(0, gradient.X, gradient.Y, gradient.Z);
        }
    }

    /// <summary>Replaces the B-splines by their parents in one direction.</summary>
    private void Coarsen(double[] twoScale, int order, int stride)
    {
        for (int block = 0; block < splines.Length; block += order * stride)
            for (int first = block; first < block + stride; first++)
                for (int parent = 0; parent < order; parent++)
                {
                    Vector256<double> sum = default;
                    for (int child = 0; child < order; child++)
                        sum += twoScale[parent * order + child] * splines[first + child * stride];
                    parents[first + parent * stride] = sum;
                }
        (splines, parents) = (parents, splines);
    }

    private void Load()
    {
        loaded = Cursor.Cell;
        IndexBox cell = Cursor.Index;
        for (int level = loaded.Level, patch = loaded.Patch - 1; level >= 0; level--)
        {
            // Neighbouring cells share their coarser ancestors.
            Ancestor ancestor = ancestors[level] ??= new Ancestor(orders);
            if (ancestor.Key != (patch, cell)) Describe(ancestor, level, patch, cell);
            if (ancestor.Dofs.AsSpan().ContainsAnyExcept(-1)) coarsest = level;
            cell = Cursor.Grid.ParentCells(cell);
        }
    }

    private void Describe(Ancestor ancestor, int level, int patch, IndexBox cell)
    {
        Space space = Cursor.Space;
        Layer layer = space.Layers[level][patch];
        IndexBox functions = layer.Grid.FunctionsOn(cell), parent = layer.Grid.ParentCells(cell);
        ancestor.Key = (patch, cell);
        for (int a = 0; a < splines.Length; a++)
        {
            long i = functions.X.Start + a % orders[0], j = functions.Y.Start + a / orders[0] % orders[1];
            long k = functions.Z.Start + a / orders[0] / orders[1];
            ancestor.Dofs[a] = space.Numbering[level, patch].NumberOf(i, j, k);
            ancestor.Dropped[a] = space.Options.Basis == Basis.Truncated && layer.Present.OrdinalOf(i, j, k) >= 0;
        }
        for (int d = 0; d < space.Dimension && level > 0; d++)
            Relate(space.Layers[level - 1][patch].Grid[d], parent[d].Start, layer.Grid[d], functions[d].Start,
                ancestor.TwoScale[d]);
    }

    private static void Relate(Axis coarse, long parentCell, Axis fine, long firstChild, double[] twoScale)
    {
        int order = coarse.Degree + 1;
        Span<double> shares = stackalloc double[order];
        for (int child = 0; child < order; child++)
        {
            long shift = coarse.FirstFunction(parentCell) - coarse.Parents(firstChild + child, fine, shares);
            for (int parent = 0; parent < order; parent++)
                twoScale[parent * order + child] = parent + shift >= 0 && parent + shift < order
                    ? shares[(int)(parent + shift)]
                    : 0;
        }
    }

    /// <summary>The B-splines on the cell of one level that holds the cursor's cell.</summary>
    private sealed class Ancestor(int[] orders)
    {
        public (int Patch, IndexBox Cell)? Key { get; set; }

        /// <summary>The DOF of each, or −1.</summary>
        public int[] Dofs { get; } = new int[orders[0] * orders[1] * orders[2]];

        /// <summary>Whether truncation takes it out of the coarser functions.</summary>
        public bool[] Dropped { get; } = new bool[orders[0] * orders[1] * orders[2]];

        /// <summary>For each direction, c(parent, child) by rows.</summary>
        public double[][] TwoScale { get; } = Array.ConvertAll(orders, order => new double[order * order]);
    }
}
