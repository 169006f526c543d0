using FastHBSpline.Assembly;
using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Problems;
using FastHBSpline.Quadrature;
using FastHBSpline.Solutions;

namespace FastHBSpline;

/// <summary>
/// Assembles linear systems. It reuses the memory of those that have been disposed, so keep one for a series of solves.
/// Several threads may call it at once.
/// </summary>
/// <param name="execution">The threads and memory; by default, all there is.</param>
public sealed class Assembler(Execution? execution = null) : IDisposable
{
    private readonly Execution execution = execution ?? Execution.Default;
    private readonly AssemblyMemory memory = new();
    private bool disposed;

    /// <summary>The matrix and the load of a problem in a space on its domain.</summary>
    /// <exception cref="InvalidInputException">The problem is wrong, or a coefficient is wrong at some Gauss point.</exception>
    /// <exception cref="ResourceLimitException">The system would not fit.</exception>
    public LinearSystem Assemble(Problem problem, Space space, CancellationToken cancellation = default) =>
        Assemble(problem, space, null, null, cancellation);

    /// <summary>
    /// Assembles another problem in an earlier system's space. If it has the same Dirichlet sides, the pattern is not built
    /// again. The earlier system is disposed, and the new one takes its memory.
    /// </summary>
    public LinearSystem Reassemble(LinearSystem earlier, Problem problem, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(earlier);
        return Assemble(problem, earlier.Space, null, earlier, cancellation);
    }

    /// <summary>The matrix of ∫ β γ, with a row and a column for every DOF, those on the boundary included.</summary>
    public CsrMatrix AssembleMass(Space space, CancellationToken cancellation = default) => With(space, assembly =>
    {
        MemoryForecast.RequireLeast(space, space.Dofs, execution);
        var form = new MassForm(assembly.Plan);
        MatrixPattern pattern = assembly.PatternOf(space.Numbering);
        MemoryForecast.Require(pattern, form, execution);
        var matrix = new PooledMatrix(pattern, symmetric: true, memory);
        assembly.Run(form, matrix);
        return matrix.Matrix;
    }, cancellation);

    /// <summary>Frees the memory that it holds for reuse. Systems that it made stay valid.</summary>
    public void Dispose()
    {
        disposed = true;
        memory.Close();
    }

    /// <param name="problem">The problem.</param>
    /// <param name="space">The space.</param>
    /// <param name="subset">If given, the part of the system to assemble. Only the blocks that it needs are swept.</param>
    /// <param name="earlier">A system whose memory, and perhaps pattern, to take over.</param>
    /// <param name="cancellation">Stops the work.</param>
    internal LinearSystem Assemble(Problem problem, Space space, RowSubset? subset, LinearSystem? earlier,
        CancellationToken cancellation) =>
        With(space, assembly =>
        {
            ResolvedProblem resolved = ResolvedProblem.From(problem);
            if (problem.Domain != space.Domain)
                throw new ArgumentException("The space was made on another Domain object than the problem's.", nameof(space));
            MemoryForecast.RequireLeast(space, subset?.Held.AsSpan().Count(true) ?? space.Dofs, execution);

            bool[] flags = DirichletData.FindDofs(resolved, space);
            double[]? known = DirichletData.Project(resolved, flags, assembly);
            ZeroMean? zeroMean = ZeroMean.For(resolved, assembly);
            foreach (ref bool flag in flags.AsSpan()) flag = !flag;
            for (int dof = 0; dof < subset?.Held.Length; dof++) flags[dof] &= subset.Held[dof];
            if (zeroMean is not null) flags[zeroMean.HeldDof] = false;
            int[] rowDofs = Numbering.Flagged(flags);

            var form = new EquationForm(resolved, assembly.Plan, assembly.Workers.Count);
            PooledMatrix? matrix =
                earlier?.RowDofs.Span.SequenceEqual(rowDofs) == true ? earlier.Storage.Recycle(form.IsSymmetric) : null;
            earlier?.Dispose();
            try
            {
                MatrixPattern pattern = matrix?.Pattern ?? assembly.PatternOf(space.Numbering.Where(flags));

                // A separable matrix needs no sweep, so then ranks share out the blocks and add up their loads.
                RowSubset? sharing = form.Separable is null ? null : subset;
                if (sharing is not null) form.Blocks.RemoveAll(block => !sharing.Owns(block));
                else if (subset is not null && zeroMean is null)
                    form.Blocks.RemoveAll(b => !BlockPipeline.MeetsRows(space, pattern.Numbering, b.Level, b.Patch, b.Cells));

                long budget = MemoryForecast.Require(pattern, form, execution);
                form.Kept = new KeptEquations(assembly.Plan, form.Blocks, form.Samplers, budget, memory.Kept);
                matrix ??= new PooledMatrix(pattern, form.IsSymmetric, memory);

                LevelVectors? lifting = known is null ? null : new LevelVectors(space, assembly.Workers).Expand(space, known);
                bool onAllDofs = sharing is not null || zeroMean is not null;
                double[] load = assembly.Run(form, matrix, lifting, onAllDofs ? null : pattern.Numbering, execution.Progress);
                sharing?.SumOverRanks(load);
                zeroMean?.Balance(load, resolved, assembly);
                return new LinearSystem(resolved, assembly, form, matrix, onAllDofs ? Select(load, rowDofs) : load, rowDofs)
                { Known = known, ZeroMean = zeroMean, Execution = execution };
            }
            catch
            {
                matrix?.Dispose();
                form.Kept?.Dispose();
                throw;
            }
        }, cancellation);

    private static double[] Select(double[] load, int[] dofs)
    {
        double[] selected = GC.AllocateArray<double>(dofs.Length, pinned: true);
        for (int row = 0; row < selected.Length; row++) selected[row] = load[dofs[row]];
        return selected;
    }

    private T With<T>(Space space, Func<FormAssembly, T> work, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(space);
        ObjectDisposedException.ThrowIf(disposed, this);
        var workers = new Workers(execution, cancellation);
        return memory.WithScratch(workers, scratch =>
            work(new FormAssembly(new QuadraturePlan(space), workers, scratch, memory)));
    }
}
