using System.Diagnostics.CodeAnalysis;
using FastHBSpline.Solvers.Direct;
using FastHBSpline.Solvers.Native;
using FastHBSpline.Solvers.Petsc;

namespace FastHBSpline.Solvers;

/// <summary>The back ends: their names, which of them can run, and how to open the direct ones.</summary>
internal static class BackendCatalog
{
    public const string HowToBuildShims =
        "Then build the shims from FastHBSpline's sources with 'cmake -S native -B build && cmake --build build', " +
        "and copy build/shims/* beside the program or name that folder in the variable " + LoadedLibrary.PathVariable + ".";

    private const string HowToEnableCSparse = "Use a build that has not turned off the switch FastHBSpline.CSparse.";

    /// <summary>CSparse is under the LGPL. A build that would embed it can turn it off, and trimming then removes it.</summary>
    [FeatureSwitchDefinition("FastHBSpline.CSparse")]
    public static bool HasCSparse => !AppContext.TryGetSwitch("FastHBSpline.CSparse", out bool enabled) || enabled;

    public static string Name(Backend backend) => backend switch
    {
        Backend.Iterative => "iterative",
        Backend.CSparse => "csparse",
        Backend.Cholmod => "cholmod",
        Backend.Umfpack => "umfpack",
        Backend.Pardiso => "pardiso",
        Backend.Petsc => "petsc",
        _ => "auto",
    };

    /// <summary>Whether a direct back end is there. For a native one, this loads its library.</summary>
    public static bool IsInstalled(Backend backend, SolverOptions options) =>
        backend == Backend.CSparse ? HasCSparse : Find(backend, options).Library.IsFound;

    /// <summary>Factorises a matrix with a direct back end. Those that offer both use Cholesky if asked, and else LU.</summary>
    public static IPreparedSolver Factorize(Backend backend, CsrMatrix matrix, bool cholesky, SolverOptions options,
        Execution execution, CancellationToken cancellation)
    {
        DirectSolver solver = backend switch
        {
            Backend.CSparse => HasCSparse
                ? new CSparseSolver(matrix, cholesky, execution)
                : throw new SolverException(SolverFailure.MissingLibrary,
                $"csparse: it is not in this build. {HowToEnableCSparse}"),
            Backend.Cholmod => matrix.IsSymmetric
                ? new CholmodSolver(Require(backend, options), matrix, execution)
                : throw new InvalidInputException(
                    "cholmod solves symmetric problems only, and this one has advection. " +
                    "Use \"umfpack\", \"iterative\" or \"auto\".")
                { Key = "solver.backend" },
            Backend.Umfpack => new UmfpackSolver(Require(backend, options), matrix, execution),
            Backend.Pardiso => new PardisoSolver(Require(backend, options), matrix, cholesky, execution),
            _ => throw new ArgumentOutOfRangeException(nameof(backend)),
        };
        return solver.Open(matrix, cancellation);
    }

    public static BackendStatus[] Survey(SolverOptions options) =>
    [
        new(Backend.Iterative, Name(Backend.Iterative), true,
            "built in: Krylov methods with a multilevel preconditioner", [], null),
        HasCSparse
            ? new(Backend.CSparse, Name(Backend.CSparse), true, "built in: Cholesky and LU for small systems", [], null)
            : new(Backend.CSparse, Name(Backend.CSparse), false, "left out of this build", [], HowToEnableCSparse),
        Status(Backend.Cholmod, CholmodSolver.Version, options),
        Status(Backend.Umfpack, () => "UMFPACK", options),
        Status(Backend.Pardiso, () => "MKL PARDISO", options),
        Status(Backend.Petsc, PetscShim.Version, options),
    ];

    private static (LoadedLibrary Library, string HowToInstall) Find(Backend backend, SolverOptions options) => backend switch
    {
        Backend.Cholmod => (CholmodSolver.Library, CholmodSolver.HowToInstall),
        Backend.Umfpack => (UmfpackSolver.Library, UmfpackSolver.HowToInstall),
        Backend.Pardiso => (Mkl.Find(options.MklPath), Mkl.HowToInstall),
        Backend.Petsc => (PetscShim.Library, PetscShim.HowToInstall),
        _ => throw new ArgumentOutOfRangeException(nameof(backend)),
    };

    private static LoadedLibrary Require(Backend backend, SolverOptions options)
    {
        var (library, howToInstall) = Find(backend, options);
        return library.Require(Name(backend), howToInstall);
    }

    private static BackendStatus Status(Backend backend, Func<string> product, SolverOptions options)
    {
        var (library, howToInstall) = Find(backend, options);
        if (!library.IsFound) return new(backend, Name(backend), false, "not found", library.Searched, howToInstall);
        try
        {
            // A library that loads may still be incomplete. PETSc is spared the trial, which would start MPI for good.
            if (backend != Backend.Petsc) SolveTinySystem(backend, options);
            return new(backend, Name(backend), true, $"{product()} ({library.Location})", library.Searched, null);
        }
        catch (FastHBSplineException error)
        {
            return new(backend, Name(backend), false, $"{library.Location} does not work: {error.Message}", library.Searched,
                howToInstall);
        }
    }

    private static void SolveTinySystem(Backend backend, SolverOptions options)
    {
        int[] starts = [0, 2, 4], columns = [0, 1, 0, 1];
        double[] values = [2, 1, 1, 3], x = [0, 0];
        var matrix = new CsrMatrix(starts, columns, values, isSymmetric: true);
        using IPreparedSolver solver = Factorize(backend, matrix, cholesky: true, options, Execution.Default, default);
        solver.Solve([4, 7], x, default);
        if (!(Math.Abs(x[0] - 1) + Math.Abs(x[1] - 2) < 1e-12))
            throw SolverErrors.Unexpected(Name(backend), "a trial system of two unknowns got a wrong answer");
    }
}
