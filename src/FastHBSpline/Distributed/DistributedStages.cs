using FastHBSpline.Adaptivity;
using FastHBSpline.Assembly;
using FastHBSpline.Numerics;
using FastHBSpline.Problems;
using FastHBSpline.Quadrature;
using FastHBSpline.Solvers;
using FastHBSpline.Solvers.Iterative;
using FastHBSpline.Solvers.Petsc;

namespace FastHBSpline.Distributed;

/// <summary>
/// The stages of a step on several ranks. Each has the whole mesh and solution, but its system is only its own block:
/// the rows that it owns and their neighbours.
/// </summary>
internal sealed class DistributedStages(Ranks ranks, AdaptiveOptions options, CancellationToken cancellation)
    : IStages, IDisposable
{
    private readonly Assembler assembler =
        new(options.Execution with { EstimatorBudget = options.Execution.EstimatorBudget / ranks.Size });

    private Partition? partition;

    /// <summary>The entries of the rows that this rank owned in the last step.</summary>
    public long OwnedNonzeros { get; private set; }

    public LinearSystem Assemble(Problem problem, Space space)
    {
        LinearSystem? system = null;
        try
        {
            return Together(() =>
            {
                if (problem.Domain != space.Domain)
                    throw new ArgumentException("The space was made on another Domain object than the problem's.", nameof(space));
                RequireSameOnAllRanks(space);
                bool[] free = Array.ConvertAll(DirichletData.FindDofs(ResolvedProblem.From(problem), space), known => !known);
                partition = new Partition(space, free, ranks.Rank, ranks.Size, costs => ranks.Sum(costs));
                var subset = new RowSubset(partition.WithNeighbours(ranks.Rank), Owns, load => ranks.Sum(load));
                return system = assembler.Assemble(problem, space, subset, null, cancellation);
            });
        }
        catch
        {
            system?.Dispose();
            throw;
        }
    }

    public SolveResult Solve(LinearSystem system, SolverOptions settings, Solution? start)
    {
        PetscBlock block = Together(() => Number(system));
        var petsc = new Candidate("petsc", token => new PetscSolver(ranks, block,
            () => Preconditioner.Create(system.Matrix, system.Space, system.RowDofs.Span, options.Execution, token),
            settings, options.Execution));

        // PETSc's objects are destroyed collectively, so only once all ranks agree on how the solve has ended.
        using var solver =
            new CheckedSolver(system.Matrix, failures => failures.Count == 0 ? petsc : null, settings, options.Execution)
            {
                Norm = vector => Norm(block, vector),
            };
        return Together(() =>
        {
            double[] unknowns = start is null ? new double[system.Matrix.Rows] : system.ToUnknowns(start);
            var (iterations, residual, warnings) = solver.Solve(system.Load.Span, unknowns, cancellation);

            double[] coefficients = new double[system.Space.Dofs];
            ReadOnlySpan<int> dofs = system.RowDofs.Span;
            for (int row = 0; row < unknowns.Length; row++)
                if (block.Owns(row)) coefficients[dofs[row]] = unknowns[row];
            ranks.Sum(coefficients);
            return new SolveResult(system.Complete(coefficients), solver.Name, iterations, residual, warnings);
        });
    }

    public ErrorEstimate Estimate(LinearSystem system, Solution solution) => Together(() => Estimator.Estimate(
        system, solution, options.Estimator, new Workers(options.Execution, cancellation), Owns, partial => ranks.Sum(partial)));

    public long Nonzeros(LinearSystem system) => Together(() => (long)ranks.Sum(OwnedNonzeros));

    public T Together<T>(Func<T> work)
    {
        try
        {
            return ranks.Together(work);
        }
        catch (OperationCanceledException stopped) when (stopped.CancellationToken != cancellation)
        {
            // Another rank's cancellation counts as this one's.
            throw new OperationCanceledException(stopped.Message, stopped, cancellation);
        }
    }

    public void Dispose() => assembler.Dispose();

    private bool Owns(Block block) => partition!.OwnerOf(block) == ranks.Rank;

    /// <summary>Vectors of different lengths would meet in the sums that follow.</summary>
    private void RequireSameOnAllRanks(Space space)
    {
        foreach (double size in (ReadOnlySpan<double>)[space.Dofs, space.CellCount])
        {
            if (ranks.Max(size) != size)
                throw new InvalidInputException(
                    "The ranks have different meshes. All must be given the same problem, space and options.");
        }
    }

    /// <summary>Numbers all rows as PETSc wants them: those of rank 0, then those of rank 1, and so on.</summary>
    private PetscBlock Number(LinearSystem system)
    {
        int[] owners = partition!.Owners, next = new int[ranks.Size + 1];
        if (system.ZeroMean is { } neumann) owners[neumann.HeldDof] = Partition.Nobody;
        foreach (int owner in owners)
            if (owner != Partition.Nobody) next[owner + 1]++;
        int owned = next[ranks.Rank + 1];
        for (int rank = 0; rank < ranks.Size; rank++) next[rank + 1] += next[rank];

        ReadOnlySpan<int> dofs = system.RowDofs.Span, starts = system.Matrix.RowStarts.Span;
        var block = new PetscBlock(system.Matrix, new int[dofs.Length], next[ranks.Rank], owned);
        OwnedNonzeros = 0;
        for (int dof = 0, row = 0; row < dofs.Length; dof++)
        {
            if (owners[dof] == Partition.Nobody) continue;
            int global = next[owners[dof]]++;
            if (dofs[row] != dof) continue;
            if (owners[dof] == ranks.Rank) OwnedNonzeros += starts[row + 1] - starts[row];
            block.Global[row++] = global;
        }

        return block;
    }

    /// <summary>The 2-norm of a distributed vector, of which each rank counts the rows that it owns.</summary>
    private double Norm(PetscBlock block, ReadOnlySpan<double> vector)
    {
        double[] owned = new double[block.Owned];
        for (int row = 0; row < vector.Length; row++)
            if (block.Owns(row)) owned[block.Global[row] - block.First] = vector[row];
        double mine = Residual.Norm(owned), largest = ranks.Max(double.IsNaN(mine) ? double.PositiveInfinity : mine);
        if (largest is 0 or double.PositiveInfinity) return largest;
        return largest * Math.Sqrt(ranks.Sum(mine / largest * (mine / largest)));
    }
}
