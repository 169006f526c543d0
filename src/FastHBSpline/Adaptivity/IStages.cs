namespace FastHBSpline.Adaptivity;

/// <summary>The stages of a step that depend on where the matrix lives: in this process, or spread over ranks.</summary>
internal interface IStages
{
    LinearSystem Assemble(Problem problem, Space space);

    SolveResult Solve(LinearSystem system, SolverOptions settings, Solution? start);

    ErrorEstimate Estimate(LinearSystem system, Solution solution);

    /// <summary>The entries of the whole matrix.</summary>
    long Nonzeros(LinearSystem system);

    /// <summary>Runs work that each rank does for itself. If it fails on one, it fails on all.</summary>
    T Together<T>(Func<T> work);
}
