using FastHBSpline.Tests.Oracle;
using static FastHBSpline.Tests.Properties.RandomDomain;

namespace FastHBSpline.Tests.Properties;

/// <summary>The same space twice: the library's and the oracle's, each refined by its own code.</summary>
internal sealed record Twin(Space Space, ScalarSpace Oracle)
{
    private int[]? oracleDofs;

    /// <summary>The space before the last refinement.</summary>
    public Twin? Coarser { get; private init; }

    /// <summary>The oracle's number for each of the library's DOFs.</summary>
    public int[] OracleDofs => oracleDofs ??= Each(Space.Dofs, dof =>
    {
        var (patch, level, i, j, k) = Space.Locate(dof);
        return Oracle.DofOf(new Place(patch, level, (int)i, (int)j, (int)k));
    });

    public static Twin Create(Domain domain, SpaceOptions options) =>
        new(Space.Create(domain, options), new ScalarSpace(domain, options));

    public Twin RefineBox(params (double Min, double Max)[] box) => RefineBox(box, null);

    public Twin RefineBox((double Min, double Max)[] box, int? patch) =>
        new(Space.RefineBox(box, patch), Oracle.Refine(Oracle.CellsIn(box, patch - 1))) { Coarser = this };

    /// <summary>Splits cells, given by their places in <see cref="Space.Cells"/>.</summary>
    public Twin RefineCells(int[] cells, int? admissibility = null) =>
        new(Space.Refine(Marks.OfCells(Space, cells), admissibility),
            Oracle.Refine(cells.Select(n => Oracle.Cells[n]), admissibility))
        { Coarser = this };

    public Twin RefineFunctions(int[] dofs, int? admissibility = null) =>
        new(Space.Refine(Marks.OfFunctions(Space, dofs), admissibility),
            Oracle.Refine(Oracle.CellsOf(dofs.Select(dof => OracleDofs[dof])), admissibility))
        { Coarser = this };

    /// <summary>Refines by boxes, cells and functions, leaning towards fine ones, while the mesh stays within a size.</summary>
    public Twin RefineAtRandom(Random random, int times, long maxCells)
    {
        Twin twin = this;
        for (int attempt = 0; attempt < 3 * times && twin.Depth < Depth + times; attempt++)
        {
            Space space = twin.Space;
            int? admissibility = random.Pick<int?>(null, null, null, 2, 3);
            int[] Some(long count) => Each(random.Next(1, 5), _ => (int)(count * Math.Sqrt(random.NextDouble())));
            int[] cells = Some(space.CellCount), dofs = Some(space.Dofs);
            var box = Each(space.Dimension,
                _ => random.Between(-0.3, 0.9) is var min ? (Math.Max(min, 0), Math.Min(min + 0.4, 1)) : default);
            int? patch = random.Pick<int?>(null, random.Next(space.Domain.Patches.Count) + 1);

            // The library goes first, alone, because the oracle would be slow to build a mesh that is then too large.
            twin = random.Next(4) switch
            {
                0 when space.RefineBox(box, patch).CellCount <= maxCells => twin.RefineBox(box, patch),
                1 when space.Refine(Marks.OfCells(space, cells), admissibility).CellCount <= maxCells =>
                    twin.RefineCells(cells, admissibility),
                > 1 when space.Refine(Marks.OfFunctions(space, dofs), admissibility).CellCount <= maxCells =>
                    twin.RefineFunctions(dofs, admissibility),
                _ => twin,
            };
        }

        return twin;
    }

    public Solution RandomFunction(Random random) => new(Space, Each(Space.Dofs, _ => random.Between(-1, 1)));

    /// <summary>One number for each of the library's DOFs, in the oracle's order.</summary>
    public double[] ToOracle(ReadOnlyMemory<double> values)
    {
        double[] reordered = new double[Oracle.Dofs];
        for (int dof = 0; dof < values.Length; dof++) reordered[OracleDofs[dof]] = values.Span[dof];
        return reordered;
    }

    /// <summary>The oracle's value of a function, at the parameters of a point in a cell of this or a finer level.</summary>
    public double Value(Solution solution, Place cell, Vec parameters)
    {
        Place active = Oracle.ActiveAncestor(cell)!.Value;
        return Sample.At(Oracle.Grids, active, parameters)
            .Combine(new CellBasis(Oracle, active).Restrict(ToOracle(solution.Coefficients))).Value;
    }

    private int Depth => Coarser is null ? 0 : Coarser.Depth + 1;
}
