using System.Runtime.InteropServices;

namespace FastHBSpline.Benchmarks.Embedding;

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
        if (function(a[0], a[1], a[2], a[3], a[4]) != 0)
            throw new InvalidOperationException(Marshal.PtrToStringUTF8(lastError()));
    }
}
