using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;
using FastHBSpline.Solutions;

namespace FastHBSpline.Assembly;

/// <summary>One worker's single sweep over a block, which gives both its load and its matrix.</summary>
internal sealed class BlockIntegrator
{
    private readonly BlockSweep sweep;
    private readonly TensorSpline lifting;
    private readonly TensorIntegral load;
    private readonly SumFactorisation factorisation;

    private BlockIntegrator(BlockSweep sweep) =>
        (this.sweep, lifting, load, factorisation) = (sweep, new(sweep.Basis), new(sweep.Basis), new(sweep.Basis));

    public static BlockIntegrator Of(int worker, WorkerScratch scratch) =>
        scratch.Get(worker, () => new BlockIntegrator(scratch.Get(worker, static () => new BlockSweep())));

    /// <summary>Returns the load against the block's B-splines, less the form applied to the known function.</summary>
    /// <param name="worker">The worker.</param>
    /// <param name="plan">The rules and maps.</param>
    /// <param name="block">The block.</param>
    /// <param name="form">The form.</param>
    /// <param name="known">The function that carries the Dirichlet data, if it is not zero.</param>
    /// <param name="matrix">If given, it receives the block's matrix.</param>
    public (IndexBox Functions, double[] Values) Integrate(int worker, QuadraturePlan plan, Block block, IWeakForm form,
        LevelVectors? known, BlockMatrix? matrix)
    {
        sweep.Begin(plan, block, traces: true);
        bool lifted = known is not null && known[block.Level, block.Patch].Read(lifting.Functions, lifting.Begin());
        load.Begin();
        factorisation.Begin();
        while (sweep.NextPlane())
        {
            FormTerms terms = default;
            Channel source = form.Sample(worker, sweep, ref terms);
            if (matrix is not null) factorisation.Add(sweep, terms, matrix);
            if (lifted) AddLifted(source, ref terms);
            else load.Add(sweep.Plane, sweep.Algebra.Sum(source * sweep.Weight), sweep.Algebra);
        }

        if (matrix is not null) factorisation.Finish(matrix);
        return (load.Functions, load.Finish());
    }

    private void AddLifted(Channel source, ref FormTerms terms)
    {
        PointAlgebra algebra = sweep.Algebra;
        Span<Channel> known = stackalloc Channel[4];
        for (int trial = Derivative.None; trial < 3; trial++)
            known[trial + 1] = -lifting.At(sweep.Plane, Derivative.Along(trial), algebra);
        for (int test = Derivative.None; test < 3; test++)
        {
            Channel density = algebra.Sum(test == Derivative.None ? source : 0, terms.At(test, Derivative.None) * known[0],
                terms.At(test, 0) * known[1], terms.At(test, 1) * known[2], terms.At(test, 2) * known[3]);
            load.Add(sweep.Plane, algebra.Sum(density * sweep.Weight), algebra, test);
        }
    }
}
