using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastHBSpline.Native;

/// <summary>The library itself, and contexts. <c>native/fasthb.h</c> documents every export.</summary>
internal static unsafe class LibraryExports
{
    private static readonly Lazy<(nint Version, nint Kernel)> Texts = new(() => (
        Marshal.StringToCoTaskMemUTF8(
            typeof(Problem).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion),
        Marshal.StringToCoTaskMemUTF8(Vector512.IsHardwareAccelerated ? "avx512" : Avx2.IsSupported ? "avx2" : "baseline")));

    [UnmanagedCallersOnly(EntryPoint = "fasthb_last_error")]
    public static byte* LastError() => Call.LastError;

    [UnmanagedCallersOnly(EntryPoint = "fasthb_about")]
    public static Status About(nint* version, nint* kernel) =>
        Call.Run(_ => (*Arguments.NotNull(version), *Arguments.NotNull(kernel)) = Texts.Value);

    [UnmanagedCallersOnly(EntryPoint = "fasthb_release")]
    public static Status Release(nint handle) => handle == 0 ? Status.Ok : Call.Run(_ => Handles.Release(handle));

    [UnmanagedCallersOnly(EntryPoint = "fasthb_context_create")]
    public static Status CreateContext(int threads, long memoryLimit, nint* context) =>
        Call.Make(context, _ => new Context(new Execution
        {
            Threads = threads == 0 ? Execution.Default.Threads : threads,
            MemoryLimit = memoryLimit == 0 ? null : memoryLimit,
        }));

    [UnmanagedCallersOnly(EntryPoint = "fasthb_context_cancel")]
    public static Status Cancel(nint context) => Call.Run(call => call.Use<Context>(context).Cancel());

    [UnmanagedCallersOnly(EntryPoint = "fasthb_context_reset")]
    public static Status Reset(nint context) => Call.Run(call => call.Use<Context>(context).Reset());
}
