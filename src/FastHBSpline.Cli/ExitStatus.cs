namespace FastHBSpline.Cli;

internal enum ExitStatus
{
    Done = 0,
    BadInput = 2,

    /// <summary>The solver failed, or memory, the disk or a documented limit ran out.</summary>
    Failed = 3,
    Interrupted = 130,
}
