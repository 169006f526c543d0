using System.Runtime.InteropServices;

namespace FastHBSpline.RankHost;

/// <summary>Each prints lines of the form <c>case|rank|outcome</c>.</summary>
internal static class Scenarios
{
    private static readonly Execution OneThread = new() { Threads = 1 };
    private static readonly Domain Square = Domain.Box((0, 1), (0, 1));
    private static readonly Problem Peak = new(Square) { Exact = "exp(-100*((x-0.5)^2 + (y-0.5)^2))" };
    private static readonly Space Start = Space.Create(Square, new SpaceOptions { Cells = 8 });
    private static readonly AdaptiveOptions ThreeSteps = new() { MaxSteps = 3, Execution = OneThread };

    /// <summary>Solves problem files, and prints the rows of their histories.</summary>
    public static void Histories(string[] paths)
    {
        using Communicator world = Communicator.World();
        foreach (string path in paths)
        {
            ProblemFile file = ProblemFile.Load(path);
            AdaptiveResult result =
                DistributedAdaptive.Solve(world, file.Problem, file.CreateSpace(), file.Options with { Execution = OneThread });
            foreach (StepRecord s in result.History)
            {
                Output.Line($"{Path.GetFileNameWithoutExtension(path)}|{world.Rank}|" +
                    $"{s.Step},{s.Levels},{s.Cells},{s.Dofs},{s.H1Error},{s.L2Error},{s.Estimator},{s.Marked}");
            }
        }
    }

    /// <summary>Makes the last rank alone fail, in one way after another, on the same communicator.</summary>
    public static void Faults()
    {
        using Communicator world = Communicator.World();
        bool last = world.Rank == world.Size - 1;
        void Case(string name, AdaptiveOptions options, Problem? problem = null, Space? space =
            null, CancellationToken token = default) =>
            Report(name, world.Rank, () =>
                DistributedAdaptive.Solve(world, problem ?? Peak, space ?? Start, options, null, token));
        AdaptiveOptions With(SolverOptions solver) => ThreeSteps with { Solver = solver };
        AdaptiveOptions AfterStep2(Action act) =>
            ThreeSteps with { OnStep = state => { if (last && state.History.Count == 2) act(); } };

        Case("source", ThreeSteps, last ? Peak with { Source = "sqrt(-1 - x)" } : Peak);
        Case("callback", ThreeSteps, Peak with { Source = Field.From((x, _) => last ? throw new FormatException("mine") : x) });
        Case("memory", last ? ThreeSteps with { Execution = OneThread with { MemoryLimit = 1000 } } : ThreeSteps);
        Case("mesh", ThreeSteps, space: last ? Space.Create(Square) : Start);
        Case("output", AfterStep2(() => throw new IOException("the disk is full")));
        using var stop = new CancellationTokenSource();
        Case("cancel", AfterStep2(stop.Cancel), token: stop.Token);
        Case("option", With(new SolverOptions { PetscOptions = "-pc_type nonsense" }));
        Case("stall", With(new SolverOptions { MaxIterations = 2, PetscOptions = "-pc_type jacobi" }));
        Case("backend", With(new SolverOptions { Backend = Backend.Cholmod }));

        // The other ranks catch the error further in than the rank that threw it, and carry on.
        Report("outer", world.Rank, () => world.Together(() =>
        {
            if (last) throw new ResourceLimitException("early");
            try
            {
                world.Together(() => { });
            }
            catch (ResourceLimitException)
            {
            }

            return DistributedAdaptive.Solve(world, Peak, Start, ThreeSteps);
        }));

        Case("none", ThreeSteps);
        Case("cg", With(new SolverOptions { PetscOptions = "-ksp_type cg" }));
        Case("hypre", With(new SolverOptions { PetscOptions = "-pc_type hypre" }));
        Case("mumps",
            With(new SolverOptions { PetscOptions = "-ksp_type preonly -pc_type cholesky -pc_factor_mat_solver_type mumps" }));
        Case("tiny", ThreeSteps, space: Space.Create(Square, new SpaceOptions { Cells = 1 }));
        Case("neumann", ThreeSteps,
            new Problem(Square) { Exact = "cos(pi*x)*cos(pi*y)", Boundaries = [BoundaryCondition.Neumann(null)] });
    }

    /// <summary>
    /// Starts Open MPI itself, splits the world into even and odd ranks, and gives each half a problem of its own.
    /// </summary>
    public static unsafe void Halves()
    {
        const int Now = 2, Global = 0x100, WorldHandle = 0;
        var open = (delegate* unmanaged<byte*, int, nint>)NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "dlopen");
        nint mpi, half;
        fixed (byte* name = "libmpi.so.40\0"u8) mpi = open(name, Now | Global);
        nint Export(string name) => NativeLibrary.GetExport(mpi, name);

        ((delegate* unmanaged<nint, nint, int>)Export("MPI_Init"))(0, 0);
        nint world = ((delegate* unmanaged<int, nint>)Export("MPI_Comm_f2c"))(WorldHandle);
        int rank = Communicator.LaunchedRank;
        ((delegate* unmanaged<nint, int, int, nint*, int>)Export("MPI_Comm_split"))(world, rank % 2, rank, &half);
        using (var communicator = Communicator.FromHandle(((delegate* unmanaged<nint, int>)Export("MPI_Comm_c2f"))(half)))
        {
            Report($"half{rank % 2}of{communicator.Size}", communicator.Rank,
                () => DistributedAdaptive.Solve(communicator, Peak, Start, ThreeSteps with { MaxSteps = 2 + rank % 2 }));
        }

        ((delegate* unmanaged<int>)Export("MPI_Finalize"))();
    }

    private static void Report(string name, int rank, Func<AdaptiveResult> run)
    {
        string outcome;
        try
        {
            AdaptiveResult result = run();
            StepRecord step = result.History[^1];
            outcome = $"{result.StopReason} after {step.Step} by {step.Solver}: " +
                $"{step.Dofs} DOFs, {step.Nonzeros} nonzeros, error {step.H1Error:g5}";
        }
        catch (Exception error)
        {
            outcome = $"{error.GetType().Name}: {error.Message.Split('\n')[0]}";
        }

        Output.Line($"{name}|{rank}|{outcome}");
    }
}
