using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Problems;
using FastHBSpline.Quadrature;
using FastHBSpline.Solutions;

namespace FastHBSpline.Estimation;

/// <summary>
/// Looks for error that the estimator cannot see, before a run claims convergence: data that fall between the Gauss points of
/// coarse cells, Dirichlet data that the space does not hold, and flux jumps that were turned off. The same solution is written
/// on a mesh whose coarse cells are all cut up, and what is found there is charged to the cells that it came from.
/// </summary>
internal sealed class SecondLook
{
    /// <summary>About the most Gauss points that are spread over the domain, in 2D; twice as many in 3D.</summary>
    private const int MaxPoints = 1 << 20;

    /// <summary>Findings within this factor of the estimator are the ordinary difference between two quadrature rules.</summary>
    private const double Excess = 3;

    private readonly Space space;
    private readonly double[] inside, faces, dirichlet, volumes, magnitudes;
    private bool sourceMayBeSeen;

    private SecondLook(Space space)
    {
        this.space = space;
        (inside, faces, dirichlet, volumes, magnitudes) = (Zeros(), Zeros(), Zeros(), Zeros(), Zeros());

        double[] Zeros() => new double[space.CellCount];
    }

    /// <summary>What was missed, if anything.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="solution">The solution.</param>
    /// <param name="estimate">Its estimate.</param>
    /// <param name="hasJumps">Whether that included the flux jumps.</param>
    /// <param name="execution">The threads.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Oversight? Take(
        ResolvedProblem problem, Solution solution, ErrorEstimate estimate, bool hasJumps, Execution execution,
        CancellationToken cancellation)
    {
        var look = new SecondLook(solution.Space);
        int depth = Depth(solution.Space);
        Solution fine = solution.TransferTo(CutUp(solution.Space, depth), execution, cancellation);

        // The estimator has already sampled the deeper cells more densely than this would.
        List<Block> cells = Block.OfCells(fine.Space);
        look.sourceMayBeSeen = !estimate.IsRounding && cells.RemoveAll(block => depth == 0 || block.Level > depth) > 0;
        look.Sweep(problem, fine, cells, hasJumps, new Workers(execution, cancellation));
        return look.Judge(problem, estimate);
    }

    // The finest level whose whole grid stays within the count of points.
    private static int Depth(Space space)
    {
        double points = 0, growth = 1;
        foreach (Layer layer in space.Layers[0]) points += layer.Region.Count;
        for (int d = 0; d < space.Dimension; d++)
            (points, growth) = (points * space.Options.PointsAlong(d), growth * space.Options.Split[d]);
        return Math.Max(0, (int)Math.Floor(Math.Log((space.Dimension - 1.0) * MaxPoints / points, growth) + 1e-9));
    }

    private static Space CutUp(Space space, int depth)
    {
        List<IndexSet[]> splits = [];
        Grid[] grids = Array.ConvertAll(space.Layers[0], layer => layer.Grid);
        for (int level = 0; level < depth; level++, grids = Array.ConvertAll(grids, grid => grid.Finer()))
            splits.Add(Array.ConvertAll(grids, grid => IndexSet.Of(grid.AllCells)));
        for (int level = depth; level < space.Levels; level++)
            splits.Add(Array.ConvertAll(space.Layers[level], layer => layer.Split));
        return depth == 0 ? space : Space.Create(space.Domain, space.Options, splits);
    }

    private void Sweep(ResolvedProblem problem, Solution solution, List<Block> cells, bool hasJumps, Workers workers)
    {
        Space fine = solution.Space;
        Dictionary<PatchSide, SideSampler> sides = SideSampler.Of(problem, workers.Count, _ => true);
        List<Block> outer = [];
        foreach (PatchSide side in sides.Keys) outer.AddRange(Block.OfSide(fine, side));
        List<(Block Near, Beyond Far)> inner = hasJumps ? [] : InnerFaces.Of(fine);
        LevelVectors levels = new LevelVectors(fine, workers, InnerFaces.Reach(fine, inner))
            .Expand(fine, solution.Coefficients.Span);
        var inputs = new ResidualInputs(new QuadraturePlan(fine), levels, EquationSampler.Of(problem, workers.Count), null, null);
        var scratch = new WorkerScratch(workers.Count);

        Integrate(cells, (sweep, worker, n) => sweep.OverCells(worker, inputs, cells[n]), _ => inside);
        Integrate(outer, (sweep, worker, n) => sweep.OverSide(worker, inputs, outer[n], sides[outer[n].PatchSide]),
            block => sides[block.PatchSide].Condition.Kind == BoundaryKind.Dirichlet ? dirichlet : faces);
        Integrate(inner.ConvertAll(face => face.Near),
            (sweep, worker, n) => sweep.OverInnerFaces(worker, inputs, inner[n].Near, inner[n].Far), _ => faces);

        void Integrate(List<Block> blocks, Func<ResidualSweep, int, int, BlockResidual> integrate, Func<Block, double[]> sums)
        {
            var results = new BlockResidual[blocks.Count];
            workers.For(blocks.Count, (worker, n) => results[n] = integrate(ResidualSweep.Of(worker, scratch), worker, n));
            for (int n = 0; n < blocks.Count; n++) Charge(fine, blocks[n], results[n], sums(blocks[n]));
        }
    }

    private void Charge(Space fine, Block block, BlockResidual result, double[] sums)
    {
        sourceMayBeSeen |= result.HasSource;
        foreach ((Run run, _) in block.Mask.Within(block.Cells))
        {
            for (long i = run.Start; i < run.End; i++)
            {
                (IndexBox index, int level) = (IndexBox.Of(i, run.J, run.K), block.Level);
                for (; level >= space.Levels; level--) index = fine.Layers[level - 1][block.Patch].Grid.ParentCells(index);
                int cell = space.CellAround(level, block.Patch, index), place = block.Cells.Offset(i, run.J, run.K);
                sums[cell] += result.OnCells[place];
                if (block.Side != 0) continue;
                volumes[cell] += result.Volumes[place];
                magnitudes[cell] += result.Volumes[place] * result.Magnitude * result.Magnitude;
            }
        }
    }

    // Cell indicators as usual, and for the Dirichlet data the term ∫ (A (g − U))² / h_Q.
    private Oversight? Judge(ResolvedProblem problem, ErrorEstimate estimate)
    {
        double[] indicators = new double[inside.Length];
        double inCells = 0, onFaces = 0, onDirichlet = 0, rounding = estimate.Scale * estimate.Scale, seen = 0;
        (double diffusion, double largest, Cell worst) = (PointData.LeastDiffusion(problem), 0, default);
        foreach ((int cell, Cell place) in space.Cells.Index())
        {
            seen += Math.Pow(estimate.CellIndicators.Span[cell], 2);
            if (volumes[cell] + faces[cell] + dirichlet[cell] == 0) continue;
            double volume = volumes[cell] > 0 ? volumes[cell] : Math.Abs(PointData.Centre(space, place).Determinant);
            double h = Math.Sqrt(space.Dimension) * double.RootN(volume, space.Dimension);
            (double a, double b, double c) = (h * h * inside[cell], h * faces[cell], diffusion * diffusion * dirichlet[cell] / h);
            (inCells, onFaces, onDirichlet, indicators[cell]) = (inCells + a, onFaces + b, onDirichlet + c, Math.Sqrt(a + b + c));
            rounding += h * h * magnitudes[cell];
            if (indicators[cell] > largest) (largest, worst) = (indicators[cell], place);
        }

        double found = Math.Sqrt(inCells + onFaces + onDirichlet);
        if (found <= (Excess * Math.Sqrt(seen)) + (estimate.Rounding * Math.Sqrt(rounding)))
        {
            bool sourceVaries = !problem.SourceIsDerived &&
                Array.Exists(problem.Patches, patch => patch.Source.ConstantValue is null);
            return sourceMayBeSeen || !sourceVaries ? null : new Oversight(
                "the source, if that is not zero: it vanishes at every point that was tried. " +
                "Refine the first mesh around a narrow source.", null);
        }

        string cause = onDirichlet > inCells + onFaces ? "Dirichlet data that the mesh does not resolve"
            : onFaces > inCells ? "flux jumps that are turned off, or boundary data between the Gauss points,"
            : "a narrow source or coefficient between the Gauss points";
        return new Oversight(
            Invariant($"{cause} near {Centre(worst)}: a closer look gives {found:0.#e+0}, not {estimate.Total:0.#e+0}. ") +
            "Start from a mesh that is finer there.",
            new ErrorEstimate(space, EstimatorKind.Cells, indicators, indicators, found).Mark());
    }

    private string Centre(Cell cell) => PointData.Centre(space, cell).Point.ToString(space.Dimension);
}

/// <summary>Error that the estimator has not seen.</summary>
/// <param name="What">The rest of a sentence that begins "The estimator has missed".</param>
/// <param name="Marks">The cells where it lies, if it was found and is not only suspected.</param>
internal sealed record Oversight(string What, Marks? Marks);
