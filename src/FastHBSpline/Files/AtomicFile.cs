namespace FastHBSpline;

/// <summary>Writes a file so that a kill or a full disk leaves either the old file or the new one, never half of one.</summary>
public static class AtomicFile
{
    private const int BufferBytes = 1 << 16;

    /// <summary>
    /// Writes a temporary file beside <paramref name="path"/>, flushes it to the disk and renames it. A symbolic link is
    /// followed, and permissions are kept. A pipe or a device is written directly.
    /// </summary>
    /// <param name="path">The file to create or replace.</param>
    /// <param name="write">Writes the contents, and may dispose of the stream. If it throws, the old file stays.</param>
    /// <exception cref="InvalidInputException">The path cannot be written.</exception>
    /// <exception cref="ResourceLimitException">Writing failed under way, as on a full disk.</exception>
    public static void Write(string path, Action<Stream> write)
    {
        ArgumentNullException.ThrowIfNull(write);
        string? temporary = null;
        try
        {
            string target;
            using (FileStream stream = Open(path, probe: false, out target, out temporary)!) write(stream);
            if (temporary is null) return;
            using (var written = new FileStream(temporary, FileMode.Open, FileAccess.Write)) written.Flush(flushToDisk: true);
            if (!OperatingSystem.IsWindows() && File.Exists(target))
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ResourceLimitException(
                $"{path}: writing failed, and any earlier file is unchanged: {error.Message}", error);
        }
        finally
        {
            if (temporary is not null && File.Exists(temporary)) File.Delete(temporary);
        }
    }

    /// <summary>
    /// Finds out, before a long computation, whether <see cref="Write"/> could create the file. It changes nothing.
    /// </summary>
    /// <exception cref="InvalidInputException">The path cannot be written.</exception>
    public static void CheckWritable(string path)
    {
        Open(path, probe: true, out _, out string? temporary)?.Dispose();
        if (temporary is not null) File.Delete(temporary);
    }

    // A probe opens no pipe, since that would wait for its reader and then end its input.
    private static FileStream? Open(string path, bool probe, out string target, out string? temporary)
    {
        ArgumentNullException.ThrowIfNull(path);
        temporary = null;
        try
        {
            target = Path.GetFullPath(path);
            if (Directory.Exists(target) || Path.EndsInDirectorySeparator(target)) throw Unwritable(path, "it is a folder.");
            if (IsSystemStream(target)) return probe ? null : OpenInPlace(target);

            var file = new FileInfo(target);
            if (file.LinkTarget is not null)
                file = new FileInfo(target = file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
            if (file.Exists && file.IsReadOnly) throw Unwritable(path, "it is read-only.");
            if (!probe && file.Exists && file.Length == 0 && OpenIfSpecial(target) is { } special) return special;

            string name =
                Path.Combine(file.DirectoryName!, $".{file.Name[..Math.Min(file.Name.Length, 50)]}.{Guid.NewGuid():N}.tmp");
            var stream = new FileStream(name, FileMode.CreateNew, FileAccess.Write, FileShare.None, BufferBytes);
            temporary = name;
            return stream;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Unwritable(path, error switch
            {
                DirectoryNotFoundException => "its folder does not exist.",
                UnauthorizedAccessException => "there is no permission to write in its folder.",
                _ => error.Message,
            }, error);
        }
    }

    private static bool IsSystemStream(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal)
            && File.Exists(path);

    private static FileStream OpenInPlace(string path) => new(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite);

    // Pipes and devices look like empty files, but only a real file can be truncated. They must never be renamed over.
    private static FileStream? OpenIfSpecial(string path)
    {
        FileStream stream = OpenInPlace(path);
        try
        {
            stream.SetLength(stream.Length);
        }
        catch (Exception error) when (error is IOException or NotSupportedException)
        {
            return stream;
        }

        stream.Dispose();
        return null;
    }

    private static InvalidInputException Unwritable(string path, string reason, Exception? inner = null) =>
        new($"the file cannot be written: {reason}", path, inner: inner);
}
