namespace FastHBSpline.Tests.Numerics;

public class ProgressTests
{
    [Test]
    public void EachStageRisesToOne([Values("1", "1 + x")] string diffusion)
    {
        var heard = new Recorder();
        var problem = new Problem(Domain.Box((0, 1), (0, 1))) { Diffusion = diffusion, Exact = "sin(3*x) * exp(y)" };
        Space space = Space.Create(problem.Domain, new SpaceOptions { Cells = 40 }).RefineBox([(0, 0.5), (0, 0.5)]);
        using var assembler = new Assembler(new Execution { Threads = 3, Progress = heard });

        using LinearSystem system = assembler.Assemble(problem, space);
        AssertRose("assembly");
        Solution solution = LinearSolver.Solve(system, new SolverOptions { Backend = Backend.Iterative }).Solution;
        AssertRose("solve");
        Estimator.Estimate(system, solution);
        AssertRose("estimate");

        void AssertRose(string stage)
        {
            Assert.That(heard, Has.Count.GreaterThan(3).And.Ordered, stage);
            Assert.That(heard[^1], Is.EqualTo(1), stage);
            heard.Clear();
        }
    }

    private sealed class Recorder : List<double>, IProgress<double>
    {
        public void Report(double value) => Add(value);
    }
}
