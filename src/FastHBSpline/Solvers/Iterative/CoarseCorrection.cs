using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// Q = P C Pᵀ, where P spans a coarse space and C approximates the inverse of its matrix Aᶜ = Pᵀ A P. A small Aᶜ is inverted
/// exactly. A larger one has a smoother S and a correction Q′ of its own, in the balanced form
/// C = Q′ + (I − Q′ Aᶜ) S (I − Aᶜ Q′), which is positive definite whatever their scale.
/// </summary>
internal sealed unsafe class CoarseCorrection
{
    /// <summary>A coarse matrix of at most this many rows is one block, and so is inverted exactly.</summary>
    private const int DirectRows = 300;

    private const int Halo = 80;

    /// <summary>The share of full upwinding that a coarse matrix gets.</summary>
    private const double Upwinding = 0.35;

    private readonly Combinations space;
    private readonly SparseRows matrix;
    private readonly BlockInverse smoother;
    private readonly CoarseCorrection? coarser;
    private readonly double* residual, solution, work;

    /// <param name="fine">The matrix A.</param>
    /// <param name="blocks">One coarse function is made for each.</param>
    /// <param name="unity">The coefficients of the constant 1.</param>
    /// <param name="kept">Where the result lives.</param>
    /// <param name="workers">The threads.</param>
    public CoarseCorrection(ScaledMatrix fine, Blocks blocks, double[] unity, Pool kept, Workers workers)
    {
        int count = blocks.Count;
        residual = kept.Take<double>(count);
        solution = kept.Take<double>(count);
        work = kept.Take<double>(count);
        space = CoarseSpace.Build(fine, blocks, unity, kept, workers);
        matrix = new SparseRows(count, count, kept);
        Galerkin.Multiply(fine.Rows, space, [.. Enumerable.Range(0, count)], new double[count], matrix, kept, workers);
        if (!fine.IsSymmetric) Stabilise(matrix, kept);

        var coarse = ScaledMatrix.Of(matrix, fine.IsSymmetric, workers);
        Blocks aggregates = count <= DirectRows ? Blocks.FromOwners(new int[count], 1) : Blocks.Aggregate(coarse);
        smoother = new BlockInverse(coarse, null, aggregates, _ => Halo, kept, workers);

        // Rows that hardly couple do not aggregate, and need no coarser level either.
        if (aggregates.Count > 1 && 3 * aggregates.Count < count)
            coarser = new CoarseCorrection(coarse, aggregates, Vectors.Ones(count), kept, workers);
    }

    /// <summary>z += weight · Q r.</summary>
    public void Add(double weight, double* r, double* z, Workers workers)
    {
        space.Functions.Multiply(r, residual, workers);
        if (coarser is null)
        {
            smoother.Apply(residual, solution, workers);
        }
        else
        {
            // With y = S (r − Aᶜ Q′ r), the result is y + Q′ (r − Aᶜ y).
            new Span<double>(work, matrix.Count).Clear();
            coarser.Add(1, residual, work, workers);
            matrix.MultiplyAdd(-1, work, residual, solution, workers);
            smoother.Apply(solution, solution, workers);
            matrix.MultiplyAdd(-1, solution, residual, work, workers);
            coarser.Add(1, work, solution, workers);
        }

        space.Shares.MultiplyAdd(weight, solution, z, z, workers);
    }

    /// <summary>
    /// Advection that the fine mesh resolves can be too strong for a coarse one, whose corrections would then oscillate.
    /// Wherever the skew part of a coupling exceeds its symmetric part, this adds diffusion between the two rows.
    /// </summary>
    private static void Stabilise(SparseRows matrix, Pool pool)
    {
        using Pool scratch = pool.Temporary();
        SparseRows transpose = matrix.Transpose(scratch);
        double* mirrored = scratch.Zeros<double>(matrix.Count);
        for (int i = 0; i < matrix.Count; i++)
        {
            SparseRow row = matrix[i], column = transpose[i];
            for (int k = 0; k < column.Count; k++) mirrored[column.Columns[k]] = column.Values[k];
            double added = 0;
            for (int k = 0; k < row.Count; k++)
            {
                double there = row.Values[k], back = mirrored[row.Columns[k]];
                double diffusion = Upwinding * Math.Max(0, Math.Abs(there - back) - Math.Abs(there + back)) / 2;
                row.Values[k] -= diffusion;
                added += diffusion;
            }

            for (int k = 0; k < row.Count; k++) row.Values[k] += row.Columns[k] == i ? added : 0;
            for (int k = 0; k < column.Count; k++) mirrored[column.Columns[k]] = 0;
        }
    }
}
