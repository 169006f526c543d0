using System.Runtime.InteropServices;
using FastHBSpline.Geometry;
using FastHBSpline.Numerics;
using FastHBSpline.Queries;
using FastHBSpline.Solutions;

namespace FastHBSpline.Output;

/// <summary>The arrays of a run of cells. Every cell has its own nodes, so that jumps and hanging nodes need no care.</summary>
internal sealed class VtkPiece(Solution solution, Field? exact, ErrorEstimate? estimate, Workers workers)
{
    private readonly Space space = solution.Space;
    private readonly LevelVectors levels = solution.Levels(workers);
    private readonly int[] handedness = [.. solution.Space.Domain.Patches.Select(patch => patch.Handedness())];
    private readonly Worker?[] scratch = new Worker?[workers.Count];
    private Point3[] points = [], gradients = [];
    private double[] values = [], errors = [];
    private int[] connectivity = [], ends = [], cellLevels = [], cellPatches = [];
    private byte[] types = [];
    private int firstCell, nodes;

    /// <summary>Computes the arrays anew.</summary>
    /// <param name="first">The place in <see cref="Space.Cells"/> of the first cell.</param>
    /// <param name="cells">The cells.</param>
    /// <param name="shapes">The Lagrange cell of each level and patch.</param>
    public void Fill(int first, Cell[] cells, LagrangeCell[][] shapes)
    {
        (firstCell, nodes) = (first, 0);
        ends = Array.ConvertAll(cells, cell => nodes += Shape(cell).Connectivity.Length);
        types = Array.ConvertAll(cells, cell => Shape(cell).Type);
        cellLevels = Array.ConvertAll(cells, cell => cell.Level);
        cellPatches = Array.ConvertAll(cells, cell => cell.Patch);
        if (nodes > values.Length)
            (points, gradients, values, errors, connectivity) =
                (new Point3[nodes], new Point3[nodes], new double[nodes], new double[nodes], new int[nodes]);
        workers.ForRanges(cells.Length, 64, (worker, start, end) =>
        {
            Worker own = scratch[worker] ??= new Worker(new SolutionProbe(space, levels), exact);
            for (int n = start; n < end; n++) FillCell(own, cells[n], Shape(cells[n]), n == 0 ? 0 : ends[n - 1]);
        });

        LagrangeCell Shape(Cell cell) => shapes[cell.Level][cell.Patch - 1];
    }

    /// <summary>The content of one of <see cref="VtkArray.All"/>.</summary>
    public ReadOnlySpan<byte> Bytes(VtkArray array) => array.Name switch
    {
        "u" => MemoryMarshal.AsBytes(values.AsSpan(0, nodes)),
        "gradient" => MemoryMarshal.AsBytes(gradients.AsSpan(0, nodes)),
        "error" => MemoryMarshal.AsBytes(errors.AsSpan(0, nodes)),
        "level" => MemoryMarshal.AsBytes(cellLevels.AsSpan()),
        "patch" => MemoryMarshal.AsBytes(cellPatches.AsSpan()),
        "estimate" => MemoryMarshal.AsBytes(estimate!.CellIndicators.Span.Slice(firstCell, ends.Length)),
        "points" => MemoryMarshal.AsBytes(points.AsSpan(0, nodes)),
        "connectivity" => MemoryMarshal.AsBytes(connectivity.AsSpan(0, nodes)),
        "offsets" => MemoryMarshal.AsBytes(ends.AsSpan()),
        _ => types,
    };

    private void FillCell(Worker worker, Cell cell, LagrangeCell shape, int first)
    {
        int[] order = handedness[cell.Patch - 1] > 0 ? shape.Connectivity : shape.Mirrored;
        ReadOnlySpan<Sample> samples = worker.Sample(cell, shape);
        for (int n = 0; n < samples.Length; n++)
        {
            (points[first + n], values[first + n], gradients[first + n]) = samples[n];
            connectivity[first + n] = first + order[n];
        }
        if (exact is not null) worker.Errors(samples, errors.AsSpan(first, samples.Length));
    }

    private sealed class Worker(SolutionProbe probe, Field? exact)
    {
        /// <summary>A field keeps one compiled evaluator, so each worker takes its own copies.</summary>
        private readonly Dictionary<Field, Field> copies = [];
        private Sample[] samples = [];
        private double[] x = [], y = [], z = [];

        public ReadOnlySpan<Sample> Sample(Cell cell, LagrangeCell shape)
        {
            int count = shape.Connectivity.Length;
            if (count > samples.Length)
                (samples, x, y, z) = (new Sample[count], new double[count], new double[count], new double[count]);
            probe.Cursor.MoveTo(cell);
            probe.AtGrid(shape.Nodes, samples);
            return samples.AsSpan(0, count);
        }

        /// <summary>
        /// U − u. A node on the boundary may lie on a singularity or a branch cut of u, or by rounding just beyond one.
        /// So the two are compared a hair's breadth towards the centre of the cell.
        /// </summary>
        public void Errors(ReadOnlySpan<Sample> nodes, Span<double> errors)
        {
            Field shared = exact!.OnPatch(probe.Cursor.Cell.Patch - 1);
            if (!copies.TryGetValue(shared, out Field? field)) copies[shared] = field = shared.Named(null);
            Point3 centre = probe.Cursor.Map(new Point3(0.5, 0.5, 0.5)).Point;
            for (int n = 0; n < nodes.Length; n++) (x[n], y[n], z[n]) = nodes[n].Point + 1e-10 * (centre - nodes[n].Point);
            EvaluateWhereFinite(field, 0, errors);
            for (int n = 0; n < nodes.Length; n++)
                errors[n] = nodes[n].Value + nodes[n].Gradient.Dot(new Point3(x[n], y[n], z[n]) - nodes[n].Point) - errors[n];
        }

        private void EvaluateWhereFinite(Field field, int start, Span<double> values)
        {
            try
            {
                field.Evaluate(x.AsSpan(start, values.Length), y.AsSpan(start, values.Length), z.AsSpan(start, values.Length),
                    values);
            }
            catch (InvalidInputException)
            {
                if (values.Length == 1) values[0] = double.NaN;
                else for (int n = 0; n < values.Length; n++) EvaluateWhereFinite(field, start + n, values.Slice(n, 1));
            }
        }
    }
}
