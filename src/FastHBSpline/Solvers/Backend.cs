namespace FastHBSpline;

/// <summary>The built-in ways to solve a linear system. <c>LinearSolver.Backends</c> tells which of them can run here.</summary>
public enum Backend
{
    /// <summary>
    /// Chooses by symmetry, dimension, size and what is installed, and tries another if the first choice fails.
    /// </summary>
    Auto,

    /// <summary>A Krylov method with a multilevel preconditioner, in managed code.</summary>
    Iterative,

    /// <summary>Cholesky or LU in managed code, for small systems.</summary>
    CSparse,

    /// <summary>SuiteSparse's supernodal Cholesky, for symmetric positive definite systems.</summary>
    Cholmod,

    /// <summary>SuiteSparse's multifrontal LU.</summary>
    Umfpack,

    /// <summary>Intel MKL's Cholesky or LU.</summary>
    Pardiso,

    /// <summary>PETSc, in one process or across MPI ranks.</summary>
    Petsc,
}
