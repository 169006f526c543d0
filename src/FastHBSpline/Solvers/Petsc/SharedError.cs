using System.Text;

namespace FastHBSpline.Solvers.Petsc;

/// <summary>Carries an exception from one rank to the others, so that all of them react to it alike.</summary>
internal static class SharedError
{
    private enum Kind { Input, Limit, Solver, Cancelled, Memory, File, Access, Other }

    public static byte[] Pack(Exception error, int rank)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes, Encoding.UTF8);
        var input = error as InvalidInputException;
        Kind kind = error switch
        {
            InvalidInputException => Kind.Input,
            ResourceLimitException => Kind.Limit,
            SolverException => Kind.Solver,
            OperationCanceledException => Kind.Cancelled,
            OutOfMemoryException => Kind.Memory,
            IOException => Kind.File,
            UnauthorizedAccessException => Kind.Access,
            _ => Kind.Other,
        };
        writer.Write((int)kind);
        writer.Write(kind == Kind.Other ? Invariant($"Rank {rank} failed: {error}") : input?.Cause ?? error.Message);
        writer.Write(input?.Line ?? (int?)(error as SolverException)?.Failure ?? 0);
        writer.Write(input?.File ?? "");
        writer.Write(input?.Key ?? "");
        return bytes.ToArray();
    }

    public static Exception Unpack(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes), Encoding.UTF8);
        var kind = (Kind)reader.ReadInt32();
        string message = reader.ReadString();
        int number = reader.ReadInt32();
        string? file = NullIfEmpty(reader.ReadString()), key = NullIfEmpty(reader.ReadString());
        return kind switch
        {
            Kind.Input => new InvalidInputException(message, file, number == 0 ? null : number) { Key = key },
            Kind.Limit => new ResourceLimitException(message),
            Kind.Solver => new SolverException((SolverFailure)number, message),
            Kind.Cancelled => new OperationCanceledException(message),
            Kind.Memory => new InsufficientMemoryException(message),
            Kind.File => new IOException(message),
            Kind.Access => new UnauthorizedAccessException(message),
            _ => new InvalidOperationException(message),
        };
    }

    private static string? NullIfEmpty(string text) => text.Length == 0 ? null : text;
}
