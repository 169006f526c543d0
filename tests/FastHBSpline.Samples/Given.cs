namespace FastHBSpline.Samples;

/// <summary>The variables that a sample may use without declaring them. Each gets its own, for a peak in the square.</summary>
internal abstract class Given
{
    protected Domain domain = Domain.Box((0, 1), (0, 1));
    protected AdaptiveOptions options = new() { MaxSteps = 3 };
    protected Assembler assembler = new();
    protected CancellationToken token = CancellationToken.None;
    protected Problem problem;
    protected AdaptiveResult result;
    protected Space space;
    protected LinearSystem system;
    protected Solution solution;
    protected ErrorEstimate estimate;

    protected Given()
    {
        problem = new Problem(domain) { Exact = "exp(-20*((x-0.5)^2 + (y-0.5)^2))" };
        result = Adaptive.Solve(problem, Space.Create(domain), options);
        (space, solution, estimate) = (result.Solution.Space, result.Solution, result.Last.Estimate);
        system = assembler.Assemble(problem, space);
    }

    /// <returns>0, unless the sample has found its own result wrong.</returns>
    public abstract int Run();
}

/// <summary>Where a sample stands, and whether it can run here.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class SampleAttribute(string place, bool runs) : Attribute
{
    public string Place => place;

    public bool Runs => runs;
}
