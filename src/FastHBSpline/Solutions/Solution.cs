using FastHBSpline.Numerics;
using FastHBSpline.Solutions;

namespace FastHBSpline;

/// <summary>A function of a space: one coefficient for each DOF. It never changes.</summary>
public sealed class Solution
{
    private readonly double[] coefficients;
    private LevelVectors? levels;

    /// <summary>Takes a copy of the coefficients.</summary>
    public Solution(Space space, ReadOnlySpan<double> coefficients)
    {
        ArgumentNullException.ThrowIfNull(space);
        if (coefficients.Length != space.Dofs)
            throw new ArgumentException(Invariant(
                $"The space has {space.Dofs} DOFs, but {coefficients.Length} coefficients were given."), nameof(coefficients));
        for (int dof = 0; dof < coefficients.Length; dof++)
            if (!double.IsFinite(coefficients[dof]))
                throw new ArgumentException(Invariant($"Coefficient {dof} is not finite."), nameof(coefficients));
        Space = space;
        this.coefficients = coefficients.ToArray();
    }

    /// <summary>The space.</summary>
    public Space Space { get; }

    /// <summary>The coefficients, those of the Dirichlet functions included.</summary>
    public ReadOnlyMemory<double> Coefficients => coefficients;

    /// <summary>The same function, exactly, in a space that comes from this one by refinement.</summary>
    public Solution TransferTo(Space finer, Execution? execution = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(finer);
        if (finer == Space) return this;
        if (!finer.Refines(Space))
            throw new ArgumentException("The space is no refinement of the solution's space.", nameof(finer));
        return new Solution(
            finer, LevelVectors.Transfer(Space, coefficients, finer, new Workers(execution ?? Execution.Default, cancellation)));
    }

    /// <summary>The function in each level's own B-splines, computed once.</summary>
    internal LevelVectors Levels(Workers workers) => levels ??= new LevelVectors(Space, workers).Expand(Space, coefficients);
}
