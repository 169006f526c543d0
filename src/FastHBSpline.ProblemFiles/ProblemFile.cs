using FastHBSpline.ProblemFiles;
using FastHBSpline.ProblemFiles.Sections;
using FastHBSpline.ProblemFiles.Toml;
using FastHBSpline.Text;

namespace FastHBSpline;

/// <summary>
/// A TOML problem file, read and checked. Settings such as <c>space.degree=3</c> override its keys.
/// Every fault is an <see cref="InvalidInputException"/> with the file, the line and the cause. Immutable.
/// </summary>
public sealed class ProblemFile
{
    private const int MaxBytes = 4 << 20;

    private readonly Table root;
    private readonly List<Refinement> refinements;
    private readonly List<QuantitySection> quantities;

    // A resumed run takes its domain and options from the saved run, and so reads no other file; further settings go on top.
    // If it was saved without a text, the rest comes from there too.
    private ProblemFile(
        RunNotes notes, string folder, string? path, SavedRun? saved = null, IReadOnlyList<string>? further = null)
    {
        (Text, Name, Settings) = (notes.Text, notes.Name, [.. notes.Settings, .. further ?? []]);
        root = Read(Text, Name, Settings);
        List<string> inputPaths = path is null ? [] : [Path.GetFullPath(path)];
        InputPaths = inputPaths;
        try
        {
            Domain domain = saved?.State.Problem.Domain ?? DomainSection.Read(root.Section("domain"), folder, inputPaths);
            bool fromText = saved is null || Text != "";
            Problem = fromText ? new EquationSection(domain).Read(root) : saved!.State.Problem;
            SpaceOptions = fromText
                ? SpaceSection.Read(root.Section("space"), domain.Dimension)
                : saved!.State.Solution.Space.Options;
            refinements = root.Sections("refine").ConvertAll(table => new Refinement(table, domain));
            Options = saved is null
                ? AdaptSection.Read(root, new AdaptiveOptions(), folder)
                : AdaptSection.Read(Read("", Name, [.. further!.Where(IsOption)]), saved.Options, folder);
            Options.Validate();
            quantities = QuantitySection.ReadAll(root, Problem);
        }
        catch (InvalidInputException error) when (error.File is null && error.Line is null)
        {
            throw Locate(error);
        }
    }

    /// <summary>The equation, its domain and its boundary conditions.</summary>
    public Problem Problem { get; }

    /// <summary>The <c>[space]</c> table.</summary>
    public SpaceOptions SpaceOptions { get; }

    /// <summary>The <c>[adapt]</c> and <c>[solver]</c> tables.</summary>
    public AdaptiveOptions Options { get; }

    /// <summary>The <c>[[quantity]]</c> tables.</summary>
    public IReadOnlyList<Quantity> Quantities => quantities.ConvertAll(section => section.Quantity);

    /// <summary>The file's text, without the settings. It is empty for a run that was saved without a problem file.</summary>
    public string Text { get; }

    /// <summary>What messages call the file.</summary>
    public string Name { get; }

    /// <summary>The settings, in the order in which they were applied.</summary>
    public IReadOnlyList<string> Settings { get; }

    /// <summary>The full paths of all files that were read, which no output should replace.</summary>
    public IReadOnlyList<string> InputPaths { get; }

    private string RefinementText => string.Join('\n', refinements);

    /// <summary>Reads a file, in UTF-8, UTF-16 or a Western code page. Paths in it are relative to its folder.</summary>
    public static ProblemFile Load(string path, IEnumerable<string>? settings = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new ProblemFile(
            new RunNotes(TextFile.Read(path, MaxBytes), path, [.. settings ?? []]), Path.GetDirectoryName(path) ?? "", path);
    }

    /// <summary>Reads the text of a file.</summary>
    /// <param name="text">The TOML.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="settings">Overrides of its keys.</param>
    /// <param name="folder">What paths in it are relative to; by default the current folder.</param>
    public static ProblemFile Parse(string text, string? name = null, IEnumerable<string>? settings = null, string? folder = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        name ??= "problem";
        if (text.Length > MaxBytes)
            throw new InvalidInputException(Invariant($"the text is longer than the limit of {MaxBytes >> 20} MB."), name);
        return new ProblemFile(new RunNotes(TextFile.Normalize(text), name, [.. settings ?? []]), folder ?? "", path: null);
    }

    /// <summary>One of the <see cref="Examples"/>.</summary>
    public static ProblemFile Example(string name, IEnumerable<string>? settings = null)
    {
        Example example = Examples.Get(name);
        return Parse(example.Text, example.Name, settings);
    }

    /// <summary>
    /// The problem file of a saved run, which needs no other file. Settings may change
    /// <c>adapt</c>, <c>solver</c> and <c>quantity</c>; any other must leave its key as it was.
    /// </summary>
    public static ProblemFile Resume(SavedRun saved, IEnumerable<string>? settings = null)
    {
        ArgumentNullException.ThrowIfNull(saved);
        RunNotes notes = RunNotes.From(saved.Notes);
        var further = new List<string>();
        foreach (string text in settings ?? [])
        {
            var setting = new Setting(text);
            if (!IsOption(text) && notes.Settings.Contains(text)) continue;
            if (setting.Section == "domain" || (notes.Text == "" && !IsOption(text) && setting.Section != "quantity"))
                throw setting.Origin.Error($"a resumed run cannot change [{setting.Section}].");
            further.Add(text);
        }

        var file = new ProblemFile(notes, folder: "", path: null, saved, further);
        if (notes.Text != "") file.CheckContinues(saved);
        return file;
    }

    /// <summary>The first space: level 0, refined by the <c>[[refine]]</c> tables.</summary>
    /// <param name="options">Other options than <see cref="SpaceOptions"/>, such as another degree.</param>
    /// <param name="cancellation">Stops the refinement.</param>
    public Space CreateSpace(SpaceOptions? options = null, CancellationToken cancellation = default)
    {
        try
        {
            Space space = Space.Create(Problem.Domain, options ?? SpaceOptions);
            foreach (Refinement refinement in refinements) space = refinement.ApplyTo(space, cancellation);
            return space;
        }
        catch (InvalidInputException error) when (error.File is null)
        {
            throw Locate(error);
        }
    }

    /// <summary>The <see cref="Quantities"/> of a solution of this problem.</summary>
    public IReadOnlyList<QuantityResult> Evaluate(
        Solution solution, Execution? execution = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(solution);
        return quantities.ConvertAll(section => section.Evaluate(solution, execution, cancellation));
    }

    /// <summary>Adds this file, and the line of its key, to an error that the library raised later, during a solve.</summary>
    public InvalidInputException Locate(InvalidInputException error)
    {
        ArgumentNullException.ThrowIfNull(error);
        if (error.File is not null) return error;
        Entry? entry = error.Key is null ? null : root.Nearest(error.Key);
        return (entry?.Origin ?? root.Origin).Error(error.Cause, error.Key, error);
    }

    /// <summary>Saves a run together with this file, so that <see cref="Resume"/> needs nothing else.</summary>
    public void Save(string path, AdaptiveState state) =>
        SavedRun.Save(path, state, Options, new RunNotes(Text, Name, Settings, RefinementText).ToDictionary());

    /// <summary>
    /// Refuses a saved run of another problem or space. Only its options and quantities may differ from this file's.
    /// </summary>
    public void CheckContinues(SavedRun saved)
    {
        ArgumentNullException.ThrowIfNull(saved);
        try
        {
            saved.CheckMatches(Problem, SpaceOptions);
        }
        catch (InvalidInputException error)
        {
            throw Locate(error);
        }

        if (RunNotes.From(saved.Notes) is { Text: not "" } notes && notes.Refinements != RefinementText)
            throw Locate(new InvalidInputException("the saved run began with other [[refine]] tables.") { Key = "refine" });
    }

    private static bool IsOption(string setting) => new Setting(setting).Section is "adapt" or "solver";

    private static Table Read(string text, string name, IReadOnlyList<string> settings)
    {
        Table root = TomlReader.ReadDocument(text, name);
        foreach (string setting in settings) new Setting(setting).ApplyTo(root);
        return root.Allow(Schema.Sections);
    }
}
