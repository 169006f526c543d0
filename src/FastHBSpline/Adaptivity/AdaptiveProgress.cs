namespace FastHBSpline;

/// <summary>The phases of a step.</summary>
public enum Phase
{
    /// <summary>Making the step's space.</summary>
    Refine,

    /// <summary>Filling the matrix and the load.</summary>
    Assemble,

    /// <summary>Solving the linear system.</summary>
    Solve,

    /// <summary>Estimating the error.</summary>
    Estimate,

    /// <summary>Choosing what to refine.</summary>
    Mark,
}

/// <summary>The phase that a run is entering.</summary>
/// <param name="Step">The step, from 1.</param>
/// <param name="Phase">Its phase.</param>
/// <param name="Dofs">The DOFs of the step's space; while that is being made, those of the last.</param>
public readonly record struct AdaptiveProgress(int Step, Phase Phase, int Dofs);
