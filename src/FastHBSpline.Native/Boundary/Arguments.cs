using System.Runtime.CompilerServices;
using System.Text;

namespace FastHBSpline.Native;

/// <summary>Checks of the pointers and lengths that C passes, made before anything is read or written.</summary>
internal static unsafe class Arguments
{
    public static T* NotNull<T>(T* pointer, [CallerArgumentExpression(nameof(pointer))] string name = "") where T : unmanaged =>
        pointer is not null ? pointer : throw new MisuseException($"'{name}' is NULL.");

    public static Span<T> Span<T>(T* array, long length, [CallerArgumentExpression(nameof(array))] string name = "")
        where T : unmanaged => length switch
        {
            0 => [],
            > 0 and <= int.MaxValue => new Span<T>(NotNull(array, name), (int)length),
            _ => throw new MisuseException(Invariant($"'{name}' cannot have the length {length}.")),
        };

    public static Span<T> Exactly<T>(long expected, T* array, long length,
        [CallerArgumentExpression(nameof(array))] string name = "") where T : unmanaged => length == expected
            ? Span(array, length, name)
            : throw new MisuseException(Invariant($"'{name}' must have the length {expected}, not {length}."));

    public static Span<double> Points(Space space, double* points, long count, int dimension)
    {
        if (dimension != space.Dimension)
            throw new MisuseException(Invariant($"A point has {dimension} coordinates, but the domain has {space.Dimension}."));
        if (count < 0 || count > int.MaxValue / dimension)
            throw new MisuseException(Invariant($"One call cannot take {count} points."));
        return Span(points, count * dimension);
    }

    public static string Utf8(byte* text, [CallerArgumentExpression(nameof(text))] string name = "")
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(NotNull(text, name));
        return System.Text.Unicode.Utf8.IsValid(bytes)
            ? Encoding.UTF8.GetString(bytes)
            : throw new InvalidInputException($"'{name}' is not UTF-8.");
    }

    public static string[] Lines(byte* text, [CallerArgumentExpression(nameof(text))] string name = "") =>
        text is null ? [] : Utf8(text, name).Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
}
