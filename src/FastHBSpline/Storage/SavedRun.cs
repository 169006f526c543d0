using FastHBSpline.Storage;

namespace FastHBSpline;

/// <summary>
/// An adaptive run in one file: the problem, its geometry, the mesh, the solution, the history and the options.
/// A run that is resumed from it continues bit for bit as it would have.
/// </summary>
public sealed class SavedRun
{
    private SavedRun(AdaptiveState state, AdaptiveOptions options, IReadOnlyDictionary<string, string> notes) =>
        (State, Options, Notes) = (state, options, notes);

    /// <summary>The last whole step, to resume from or to query.</summary>
    public AdaptiveState State { get; }

    /// <summary>The options, apart from those that are not data: the execution, the step callback and a custom solver.</summary>
    public AdaptiveOptions Options { get; }

    /// <summary>The texts that the caller saved with the run.</summary>
    public IReadOnlyDictionary<string, string> Notes { get; }

    /// <summary>
    /// Writes the file atomically. Call it from <see cref="AdaptiveOptions.OnStep"/> to lose at most the step under way.
    /// </summary>
    /// <param name="path">The file to create or replace.</param>
    /// <param name="state">A whole step.</param>
    /// <param name="options">The options of the run.</param>
    /// <param name="notes">Any texts to keep with it, by name.</param>
    public static void Save(
        string path, AdaptiveState state, AdaptiveOptions options, IReadOnlyDictionary<string, string>? notes = null)
    {
        ArgumentNullException.ThrowIfNull(state);
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        if (state.Estimate.Space != state.Solution.Space || state.Solution.Space.Domain != state.Problem.Domain
            || state.History.Count == 0)
            throw new ArgumentException("The problem, solution, estimate and history must be those of one step.", nameof(state));

        AtomicFile.Write(path, stream => Envelope.Write(stream, writer =>
        {
            DomainFormat.Write(writer, state.Problem.Domain);
            ProblemFormat.Write(writer, state.Problem);
            StateFormat.Write(writer, state);
            OptionsFormat.Write(writer, options);
            writer.List([.. notes?.Keys.Order(StringComparer.Ordinal) ?? Enumerable.Empty<string>()], name =>
            {
                writer.Text(name);
                writer.Text(notes![name]);
            });
        }));
    }

    /// <summary>Reads a file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="problem">
    /// The problem again, which is needed if it has callbacks. All of it but what the callbacks compute is checked
    /// against the file.
    /// </param>
    /// <exception cref="InvalidInputException">The file is truncated, damaged, from a newer version, or of another
    /// problem.</exception>
    public static SavedRun Load(string path, Problem? problem = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        try
        {
            if (Directory.Exists(path)) throw new InvalidInputException("this is a folder, not a file.");
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
            return stream.CanSeek
                ? Read(stream, problem)
                : throw new InvalidInputException("a saved run cannot be read from a pipe.");
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException(error.Cause, path, inner: error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || path == "")
        {
            bool missing = error is FileNotFoundException or DirectoryNotFoundException;
            throw new InvalidInputException(
                missing ? "there is no such file." : $"the file cannot be read: {error.Message}", path, inner: error);
        }
    }

    /// <summary>Refuses a problem or space that is not this run's. Expressions are compared as text.</summary>
    /// <exception cref="InvalidInputException">It names the part that differs.</exception>
    public void CheckMatches(Problem problem, SpaceOptions space)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(space);
        RequireSame(State.Problem, problem);
        if (SpaceFormat.Difference(State.Solution.Space.Options, space, problem.Domain.Dimension) is { } name)
            throw Differs("space." + name);
    }

    internal static SavedRun Read(Stream stream, Problem? problem)
    {
        BodyReader reader = Envelope.Open(stream);
        var format = new ProblemFormat(reader);
        Problem saved = Part(() => format.Read(DomainFormat.Read(reader)));
        if (problem is not null) RequireSame(saved, problem);
        else if (format.HasCallbacks)
            throw new InvalidInputException(
                "its problem has callbacks, which no file can hold. Pass the problem to SavedRun.Load.");

        return Part(() =>
        {
            saved.Validate();
            AdaptiveState state = StateFormat.Read(reader, problem ?? saved);
            AdaptiveOptions options = OptionsFormat.Read(reader);
            var notes = new Dictionary<string, string>();
            reader.List(() => notes[reader.Text()] = reader.Text());
            return reader.Remaining == 0
                ? new SavedRun(state, options, notes)
                : throw new InvalidInputException("data follow its end.");
        });
    }

    // We wrote the file, so whatever is wrong in it is damage.
    private static T Part<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidInputException error)
        {
            throw Envelope.Damaged(error.Cause, error);
        }
    }

    private static void RequireSame(Problem saved, Problem given)
    {
        Compare("domain", (writer, problem) => DomainFormat.Write(writer, problem.Domain));
        Compare("equation", (writer, problem) => ProblemFormat.Write(writer, problem with { Boundaries = [] }));
        Compare("boundary", ProblemFormat.Write);

        void Compare(string key, Action<BodyWriter, Problem> write)
        {
            MemoryStream first = new(), second = new();
            write(new BodyWriter(first), saved);
            write(new BodyWriter(second), given);
            if (!first.ToArray().AsSpan().SequenceEqual(second.ToArray())) throw Differs(key);
        }
    }

    private static InvalidInputException Differs(string key) =>
        new($"the saved run has a different {key}, which a resumed run cannot change.") { Key = key };
}
