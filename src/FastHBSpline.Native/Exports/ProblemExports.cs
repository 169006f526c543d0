using static FastHBSpline.Native.Arguments;

namespace FastHBSpline.Native;

/// <summary>Making and changing problems.</summary>
internal static unsafe class ProblemExports
{
    [UnmanagedCallersOnly(EntryPoint = "fasthb_problem_parse")]
    public static Status Parse(byte* toml, byte* settings, nint* problem) =>
        Call.Make(problem, _ => new HostProblem(ProblemFile.Parse(Utf8(toml), settings: Lines(settings))));

    [UnmanagedCallersOnly(EntryPoint = "fasthb_problem_load")]
    public static Status Load(byte* path, byte* settings, nint* problem) =>
        Call.Make(problem, _ => new HostProblem(ProblemFile.Load(Utf8(path), Lines(settings))));

    [UnmanagedCallersOnly(EntryPoint = "fasthb_problem_example")]
    public static Status Example(byte* name, byte* settings, nint* problem) =>
        Call.Make(problem, _ => new HostProblem(ProblemFile.Example(Utf8(name), Lines(settings))));

    [UnmanagedCallersOnly(EntryPoint = "fasthb_problem_set")]
    public static Status Set(nint problem, Coefficient coefficient, HostField* fields, long count) => Call.Run(call =>
    {
        const int MostFields = 6;
        if (count > MostFields) throw new MisuseException(Invariant($"No coefficient has {count} fields."));
        Field[] given = Array.ConvertAll(Span(fields, count).ToArray(), field => field.ToField());
        call.Use<HostProblem>(problem).Set(coefficient, given);
    });

    [UnmanagedCallersOnly(EntryPoint = "fasthb_problem_set_boundary")]
    public static Status SetBoundary(nint problem, BoundaryKind condition, HostField* value, HostField* alpha,
        int* sides, long count) => Call.Run(call => call.Use<HostProblem>(problem)
            .SetBoundary(condition, Optional(value), Optional(alpha), Span(sides, count).ToArray()));

    private static Field? Optional(HostField* field) => field is null ? null : field->ToField();
}
