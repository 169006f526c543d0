using System.Diagnostics;
using FastHBSpline.Adaptivity;
using FastHBSpline.Distributed;

namespace FastHBSpline.RankHost;

/// <summary>Runs the distributed loop, and has rank 0 print figures of its last step as <c>name=value</c> pairs.</summary>
internal static class Measurement
{
    public static void Run(ProblemFile file, Execution execution)
    {
        using Communicator world = Communicator.World();
        AdaptiveOptions options = file.Options with { Execution = execution };
        Space small = file.CreateSpace(file.SpaceOptions with { Cells = 2 });
        DistributedAdaptive.Solve(world, file.Problem, small, options with { MaxSteps = 2 }); // compiles the code

        using var stages = new DistributedStages(world.Ranks, options, default);
        AdaptiveResult result = new AdaptiveLoop(options, stages, null, default).Run(file.Problem, file.CreateSpace());
        if (result.StopReason is StopReason.ResourceLimit or StopReason.SolverFailure)
            throw new InvalidOperationException(result.Message);

        StepRecord step = result.History[^1];
        using Process process = Process.GetCurrentProcess();
        double peak = world.Ranks.Max(process.PeakWorkingSet64), mean = (double)step.Nonzeros / world.Size;
        double imbalance = world.Ranks.Max(Math.Abs(stages.OwnedNonzeros / mean - 1));

        // The better of two more assemblies, now that the code is compiled and the memory has been touched.
        double assemble = double.MaxValue, held = 0;
        for (int repeat = 0; repeat < 2; repeat++)
        {
            long start = Stopwatch.GetTimestamp();
            using LinearSystem block = stages.Assemble(file.Problem, result.Solution.Space);
            assemble = Math.Min(assemble, Stopwatch.GetElapsedTime(start).TotalSeconds);
            held = world.Ranks.Max(block.Matrix.Nonzeros / mean);
        }

        if (world.Rank == 0)
        {
            Output.Line($"dofs={step.Dofs} levels={step.Levels} peak={peak} imbalance={imbalance} held={held} " +
                $"assemble={assemble} solve={step.Seconds.Solve} estimate={step.Seconds.Estimate} iterations={step.Iterations}");
        }
    }
}
