using FastHBSpline.Numerics;
using FastHBSpline.Solvers.Petsc;

namespace FastHBSpline.Solvers;

/// <summary>One way to solve a system.</summary>
/// <param name="Name">What results and messages call it.</param>
/// <param name="Prepare">Sets it up for the current matrix.</param>
internal sealed record Candidate(string Name, Func<CancellationToken, IPreparedSolver> Prepare);

/// <summary>
/// Stands between every solver and the user: it checks the true residual of each answer, names the cause of a failure,
/// and goes on to the next candidate if there is one.
/// </summary>
/// <param name="matrix">The matrix.</param>
/// <param name="choose">The next candidate after the given failures, which are none at first; or null to give up.</param>
/// <param name="options">The tolerance.</param>
/// <param name="execution">The threads for the check.</param>
internal sealed class CheckedSolver(
    CsrMatrix matrix, Func<IReadOnlyList<FastHBSplineException>, Candidate?> choose, SolverOptions options, Execution execution)
    : IDisposable
{
    private const int RefinementSteps = 2;

    private readonly List<FastHBSplineException> failures = [];
    private Candidate candidate = choose([])!;
    private IPreparedSolver? solver;

    /// <summary>The 2-norm of a vector. A distributed system takes it over all ranks.</summary>
    public Func<ReadOnlySpan<double>, double> Norm { get; init; } = Residual.Norm;

    public string Name => (solver as PetscSolver)?.Name ?? candidate.Name;

    public void Prepare(CancellationToken cancellation)
    {
        while (solver is null)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                solver = candidate.Prepare(cancellation);
            }
            catch (FastHBSplineException failure) when (failure is not InvalidInputException)
            {
                if (!TryNextCandidate(failure)) throw;
            }
        }
    }

    /// <summary>Takes a matrix with the same pattern, and lets the solver keep what it can.</summary>
    public void Update(CsrMatrix updated, CancellationToken cancellation)
    {
        matrix = updated;
        bool kept = false;
        try
        {
            // A fall-back suited the old values; the first choice may well suit the new ones.
            kept = failures.Count == 0 && solver is not null && solver.TryUpdate(updated, cancellation);
        }
        catch (FastHBSplineException failure) when (failure is not InvalidInputException)
        {
            if (!TryNextCandidate(failure)) throw;
            Prepare(cancellation);
            kept = true;
        }
        finally
        {
            if (!kept) Restart();
        }

        Prepare(cancellation);
    }

    /// <summary>Solves from the guess in <paramref name="unknowns"/>.</summary>
    public (int Iterations, double Residual, List<string> Warnings) Solve(
        ReadOnlySpan<double> load, Span<double> unknowns, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        SolverErrors.RequireFinite(Name, "the load", load);
        if (Norm(load) == 0)
        {
            SolverErrors.RequireFinite(Name, "the matrix", matrix.Values.Span);
            unknowns.Clear();
            return (0, 0, []);
        }

        if (!double.IsFinite(Residual.Norm(unknowns))) unknowns.Clear();
        while (true)
        {
            Prepare(cancellation);
            try
            {
                var (iterations, residual) = SolveAndCheck(load, unknowns, cancellation);
                return (iterations, residual.Relative, Warnings(residual));
            }
            catch (FastHBSplineException failure) when (failure is not InvalidInputException)
            {
                if (!TryNextCandidate(failure)) throw;
                unknowns.Clear();
            }
        }
    }

    public void Dispose()
    {
        solver?.Dispose();
        solver = null;
    }

    private (int Iterations, Residual Residual) SolveAndCheck(
        ReadOnlySpan<double> load, Span<double> x, CancellationToken cancellation)
    {
        double[] r = new double[x.Length];
        int iterations = solver!.Solve(load, x, cancellation);
        for (int step = 0; ; step++)
        {
            var residual = Residual.Measure(matrix, load, x, r, options.Tolerance, new Workers(execution, cancellation), Norm);
            if (residual.IsAcceptable) return (iterations, residual);
            if (!double.IsFinite(residual.Relative)) throw SolverErrors.NotFinite(Name, "the answer");
            if (iterations > 0 || step == RefinementSteps)
                throw SolverErrors.NotConverged(Name, iterations, residual.Relative, options.Tolerance);

            // Iterative refinement wins back what a factorisation with loose pivoting has lost.
            double[] correction = new double[x.Length];
            iterations = solver.Solve(r, correction, cancellation);
            for (int i = 0; i < x.Length; i++) x[i] += correction[i];
        }
    }

    /// <returns>False if the failure is to be reported as it is.</returns>
    private bool TryNextCandidate(FastHBSplineException failure)
    {
        // An entry that is not finite shows up as any kind of failure, so it is cheapest to look for it only now.
        SolverErrors.RequireFinite(Name, "the matrix", matrix.Values.Span);
        failures.Add(failure);
        if (choose(failures) is { } next)
        {
            Dispose();
            candidate = next;
            return true;
        }

        FastHBSplineException first = failures[0];
        if (first == failure) failures.Clear();
        else Restart();
        if (first == failure || failure is SolverException { Failure: SolverFailure.Singular }) return false;

        string message = $"{first.Message} The fall-back failed too. {failure.Message}";
        throw first is SolverException { Failure: var cause }
            ? new SolverException(cause, message, failure)
            : new ResourceLimitException(message, failure);
    }

    private void Restart()
    {
        Dispose();
        failures.Clear();
        candidate = choose(failures)!;
    }

    private List<string> Warnings(Residual residual)
    {
        var warnings = new List<string>();
        if (failures.Count > 0) warnings.Add($"auto fell back to {Name}, after this from {FirstSentence(failures[0].Message)}");
        if (residual.Warning(Name, options.Tolerance) is { } rounding) warnings.Add(rounding);
        if (solver is PetscSolver { Warning: { } unused }) warnings.Add(unused);
        return warnings;
    }

    private static string FirstSentence(string message) =>
        message.IndexOf(". ", StringComparison.Ordinal) is int end and >= 0 ? message[..(end + 1)] : message;
}
