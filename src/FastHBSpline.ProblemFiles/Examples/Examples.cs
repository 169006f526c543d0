using FastHBSpline.Text;

namespace FastHBSpline;

/// <summary>The built-in problems. <see cref="ProblemFile.Example"/> loads one.</summary>
public static class Examples
{
    private static readonly string[] Names = ["peak", "diagonal", "lshape", "singular", "ring", "cube", "fichera", "pipe"];

    /// <summary>The six problems of Buffa and Garau's paper, then the Fichera corner and a curved 3D patch.</summary>
    public static IReadOnlyList<Example> All => Array.ConvertAll(Names, Get);

    /// <summary>The example of this name, in any letter case.</summary>
    /// <exception cref="InvalidInputException">There is none.</exception>
    public static Example Get(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        string known = Array.Find(Names, candidate => candidate.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new InvalidInputException($"there is no example {NumberText.Quote(name)}. {Spelling.Suggest(name, Names)}");
        using var reader = new StreamReader(typeof(Examples).Assembly.GetManifestResourceStream(known + ".toml")!);
        string text = TextFile.Normalize(reader.ReadToEnd());
        return new Example(known, text["# ".Length..text.IndexOf('\n', StringComparison.Ordinal)], text);
    }
}

/// <summary>A built-in problem.</summary>
public sealed class Example
{
    internal Example(string name, string description, string text) =>
        (Name, Description, Text) = (name, description, text);

    /// <summary>What it is called.</summary>
    public string Name { get; }

    /// <summary>One sentence about it.</summary>
    public string Description { get; }

    /// <summary>Its problem file, which needs no other file.</summary>
    public string Text { get; }
}
