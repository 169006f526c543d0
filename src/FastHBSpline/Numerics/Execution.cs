namespace FastHBSpline;

/// <summary>How much of the machine a call may use. Results do not depend on it.</summary>
public sealed record Execution
{
    /// <summary>All cores, and the memory that the machine or container has.</summary>
    public static Execution Default { get; } = new();

    /// <summary>
    /// The most threads that work at once, the caller's included. With 1, all work stays on the caller's thread.
    /// </summary>
    public int Threads
    {
        get;
        init => field = value >= 1 ? value
            : throw new InvalidInputException(Invariant($"threads must be at least 1, not {value}."));
    } = Environment.ProcessorCount;

    /// <summary>Bytes that assembly may keep for the estimator. What does not fit is computed again when it is needed.</summary>
    public long EstimatorBudget
    {
        get;
        init => field = value >= 0 ? value : throw new InvalidInputException("The estimator's budget cannot be negative.");
    } = 256L << 20;

    /// <summary>
    /// Hears the share that is done, from 0 to 1, of each assembly, solve with the built-in iterative solver, and estimate.
    /// It is called on any of the threads, one call at a time.
    /// </summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Bytes that one step may need, or null for what the machine or container has.</summary>
    public long? MemoryLimit
    {
        get;
        init => field = value is null or > 0 ? value : throw new InvalidInputException("The memory limit must be positive.");
    }
}
