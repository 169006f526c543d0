// Times the C library against the managed one, and writes the report. The Cake target EmbeddingReport runs it.
// Arguments: the path of libfasthb, the report to write, and the number of rounds.
#:project ../../src/FastHBSpline.ProblemFiles/FastHBSpline.ProblemFiles.csproj
#:property PublishAot=false
#:property AllowUnsafeBlocks=true
#:property InvariantGlobalization=true
#:property GenerateDocumentationFile=false
#:property EnforceCodeStyleInBuild=false
using System.Diagnostics;
using System.Runtime.InteropServices;
using FastHBSpline;

var c = new CLibrary(args[0]);
int rounds = int.Parse(args[2], null);
List<string> rows = [];
double worst = 0;

Assemble("cube", "space.degree=3", "space.cells=32");
Assemble("pipe", "space.degree=2", "space.cells=24");
Assemble("pipe", "space.degree=4", "space.cells=12");
Adapt("cube", "space.degree=3", "adapt.max_dofs=15000");
Adapt("fichera", "adapt.max_dofs=10000");
Adapt("peak", "space.degree=3", "adapt.max_dofs=20000");

string cpu = File.ReadLines("/proc/cpuinfo").FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal)) ?? ": unknown";
string report = $"""
    # The C library against the managed one

    The C library takes at most {worst:f2} times as long as the managed library on these cases.

    | Call | Example | Settings | Managed, ms | C, ms | C / managed |
    |---|---|---|--:|--:|--:|
    {string.Join('\n', rows)}

    Both libraries run in one process, in turns, with {Environment.ProcessorCount} threads and the iterative solver, and their results are compared.
    A time is the median of {rounds} rounds, with the least and the greatest in brackets. The rounds follow a second of warm-up, so the
    managed times leave out the JIT compiler, which the C library does not have.

    {cpu.Split(':')[1].Trim()}, {c.Kernel} kernel, {RuntimeInformation.FrameworkDescription}, {RuntimeInformation.OSDescription}.

    ```sh
    dotnet tool exec cake.tool -- --target=EmbeddingReport
    ```

    """;
File.WriteAllText(args[1], report);
Console.Write(report);

void Assemble(string example, params string[] settings)
{
    ProblemFile file = ProblemFile.Example(example, settings);
    Space space = file.CreateSpace();
    using var assembler = new Assembler();
    nint context = c.Context(), problem = c.Example(example, settings), nativeSpace = c.Space(problem);
    Compare("assemble", example, settings, () => c.Assemble(context, problem, nativeSpace), () =>
    {
        using LinearSystem system = assembler.Assemble(file.Problem, space);
        return system.Matrix.Values.Span[^1];
    });
    c.Release(context, problem, nativeSpace);
}

void Adapt(string example, params string[] settings)
{
    string[] all = [.. settings, "solver.backend=iterative"];
    ProblemFile file = ProblemFile.Example(example, all);
    nint problem = c.Example(example, all);
    Compare("adaptive run", example, settings, () => c.Adapt(problem),
        () => Adaptive.Solve(file.Problem, file.CreateSpace(), file.Options).Last.Estimate.Total);
    c.Release(problem);
}

void Compare(string call, string example, string[] settings, Func<double> native, Func<double> managed)
{
    for (var warming = Stopwatch.StartNew(); warming.Elapsed.TotalSeconds < 1;) managed();
    (double expected, double actual) = (managed(), native());
    if (!(Math.Abs(actual - expected) <= 1e-8 * Math.Abs(expected))) throw new InvalidOperationException($"{example}: {actual} is not {expected}.");

    double[] ofManaged = new double[rounds], ofNative = new double[rounds];
    for (int round = 0; round < rounds; round++) (ofManaged[round], ofNative[round]) = (Milliseconds(managed), Milliseconds(native));
    Array.Sort(ofManaged);
    Array.Sort(ofNative);
    double ratio = ofNative[rounds / 2] / ofManaged[rounds / 2];
    worst = Math.Max(worst, ratio);
    rows.Add($"| {call} | {example} | `{string.Join(' ', settings)}` | {Spread(ofManaged)} | {Spread(ofNative)} | {ratio:f2} |");
}

static double Milliseconds(Func<double> work)
{
    long start = Stopwatch.GetTimestamp();
    work();
    return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
}

static string Spread(double[] sorted) => $"{sorted[sorted.Length / 2]:f1} ({sorted[0]:f1} to {sorted[^1]:f1})";

/// <summary>The few functions of fasthb.h that are timed. Every argument of theirs is a pointer or an integer.</summary>
internal sealed unsafe class CLibrary(string path)
{
    private readonly nint library = NativeLibrary.Load(path);

    public string? Kernel
    {
        get
        {
            nint version;
            return Marshal.PtrToStringUTF8(Make("about", (nint)(&version)));
        }
    }

    public nint Context() => Make("context_create", 0, 0);

    public nint Example(string name, string[] settings)
    {
        fixed (byte* first = Utf8(name), second = Utf8(string.Join('\n', settings)))
            return Make("problem_example", (nint)first, (nint)second);
    }

    public nint Space(nint problem) => Make("space_create", problem);

    /// <returns>The matrix's last entry.</returns>
    public double Assemble(nint context, nint problem, nint space)
    {
        const int Nonzeros = 2, Values = 5;
        nint system = Make("assemble", context, problem, space);
        nint* view = stackalloc nint[9];
        Call("system_get_view", system, (nint)view);
        double last = ((double*)view[Values])[view[Nonzeros] - 1];
        Release(system);
        return last;
    }

    /// <returns>The last step's estimator.</returns>
    public double Adapt(nint problem)
    {
        nint run = Make("adapt", 0, problem, 0, 0), estimate = Make("run_get_estimate", run);
        double* view = stackalloc double[7];
        Call("estimate_get_view", estimate, (nint)view);
        Release(run, estimate);
        return view[0];
    }

    public void Release(params nint[] handles) => Array.ForEach(handles, handle => Call("release", handle));

    private static byte[] Utf8(string text) => System.Text.Encoding.UTF8.GetBytes(text + '\0');

    private nint Make(string name, params nint[] arguments)
    {
        nint made;
        Call(name, [.. arguments, (nint)(&made)]);
        return made;
    }

    // Five arguments travel in registers, and a function that takes fewer ignores the rest.
    private void Call(string name, params nint[] a)
    {
        Array.Resize(ref a, 5);
        var function = (delegate* unmanaged<nint, nint, nint, nint, nint, int>)NativeLibrary.GetExport(library, "fasthb_" + name);
        var lastError = (delegate* unmanaged<nint>)NativeLibrary.GetExport(library, "fasthb_last_error");
        if (function(a[0], a[1], a[2], a[3], a[4]) != 0) throw new InvalidOperationException(Marshal.PtrToStringUTF8(lastError()));
    }
}
