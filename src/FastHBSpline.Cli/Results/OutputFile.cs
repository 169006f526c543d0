namespace FastHBSpline.Cli.Results;

/// <summary>A file that an option asks for.</summary>
internal sealed record OutputFile(string Option, string Path)
{
    /// <summary>
    /// Refuses, before the work starts, an output that cannot be written or would replace an input or another output.
    /// </summary>
    public static void Check(IEnumerable<OutputFile?> outputs, IEnumerable<string> inputs)
    {
        StringComparer names = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        var taken = new Dictionary<string, string>(names);
        foreach (OutputFile output in outputs.OfType<OutputFile>())
        {
            output.CheckName();
            AtomicFile.CheckWritable(output.Path);
            string real = RealPath(output.Path);
            if (real == "/dev/null") continue;
            if (inputs.FirstOrDefault(input => names.Equals(RealPath(input), real)) is { } input)
                throw new InvalidInputException($"{output.Option} {output.Path} would overwrite the input {input}.");
            if (!taken.TryAdd(real, output.Option))
                throw new InvalidInputException($"{taken[real]} and {output.Option} would both write {output.Path}.");
        }
    }

    public bool Is(string path) => RealPath(path) == RealPath(Path);

    /// <summary>Writes the file atomically, as UTF-8 with the same line ends on every system.</summary>
    public void WriteText(Action<TextWriter> write) => AtomicFile.Write(Path, stream =>
    {
        using var writer = new StreamWriter(stream, bufferSize: 1 << 16) { NewLine = "\n" };
        write(writer);
    });

    /// <summary>The full path with its symbolic links followed, those among its folders too.</summary>
    private static string RealPath(string path)
    {
        var file = new FileInfo(path);
        if (file.DirectoryName is not { } folder) return file.FullName;
        file = new FileInfo(System.IO.Path.Join(RealPath(folder), file.Name));
        return file.LinkTarget is null ? file.FullName : RealPath(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    // The parser takes whatever follows an option for its value, even the next option.
    private void CheckName()
    {
        if (Path.Length == 0 || Path.StartsWith("--", StringComparison.Ordinal))
            throw new InvalidInputException($"{Option} needs a file name, not '{Path}'.");
    }
}
