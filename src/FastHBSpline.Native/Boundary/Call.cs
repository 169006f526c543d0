using System.Runtime.CompilerServices;

namespace FastHBSpline.Native;

/// <summary>One call from C. It holds the objects in use, and turns every exception into a status and a text.</summary>
internal sealed unsafe class Call : IDisposable
{
    private const int MaxErrorBytes = 4096;

    // Pinned, and written in place: reporting that memory has run out should need as little of it as possible.
    [ThreadStatic]
    private static byte[]? lastError;

    private readonly List<Entry> entered = [];
    private Context? ownContext;

    public static byte* LastError =>
        (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(lastError is null ? "\0"u8 : lastError));

    /// <summary>Runs the body of an export.</summary>
    public static Status Run(Action<Call> body)
    {
        try
        {
            using var call = new Call();
            body(call);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Report(error);
        }
    }

    /// <summary>Runs the body of an export that makes an object, and hands out its handle, or NULL on a failure.</summary>
    public static Status Make(nint* result, Func<Call, object> body) => Run(call =>
    {
        *Arguments.NotNull(result, "the place for the new handle") = 0;
        *result = Handles.Issue(body(call));
    });

    public T Use<T>(nint handle, [CallerArgumentExpression(nameof(handle))] string name = "") where T : class =>
        (T)Enter<T>(handle, alone: false, name).Target;

    public T? UseIfGiven<T>(nint handle, [CallerArgumentExpression(nameof(handle))] string name = "") where T : class =>
        handle == 0 ? null : Use<T>(handle, name);

    /// <summary>The caller's context, or for NULL one that lasts as long as this call.</summary>
    public Context UseContext(nint context)
    {
        Context found = UseIfGiven<Context>(context) ?? (ownContext = new Context(Execution.Default));
        found.Token.ThrowIfCancellationRequested();
        return found;
    }

    public void View<T, TView>(nint handle, TView* view, Func<T, Pins, TView> make,
        [CallerArgumentExpression(nameof(handle))] string name = "") where T : class where TView : unmanaged
    {
        *Arguments.NotNull(view) = default;
        Entry entry = Enter<T>(handle, alone: false, name);
        *view = entry.View(pins => make((T)entry.Target, pins));
    }

    public Entry Enter<T>(nint handle, bool alone, [CallerArgumentExpression(nameof(handle))] string name = "") where T : class
    {
        Entry entry = Handles.Find(handle)
            ?? throw new MisuseException(handle == 0 ? $"'{name}' is NULL." : $"'{name}' was released, or is not a handle.");
        if (entry.Target is not T) throw new MisuseException($"'{name}' is a handle of another type.");
        entered.EnsureCapacity(entered.Count + 1);
        if (!entry.TryEnter(alone))
            throw new MisuseException($"'{name}' is in use by another call, and one of the two needs it to itself.");
        entered.Add(entry);
        return entry;
    }

    private static Status Report(Exception error)
    {
        Status status = error switch
        {
            InvalidInputException => Status.InvalidInput,
            ResourceLimitException or OutOfMemoryException => Status.ResourceLimit,
            SolverException => Status.SolverFailed,
            OperationCanceledException => Status.Cancelled,
            CallbackException => Status.CallbackFailed,
            MisuseException or ArgumentException or ObjectDisposedException => Status.Misuse,
            _ => Status.InternalError,
        };
        try
        {
            lastError ??= GC.AllocateArray<byte>(MaxErrorBytes, pinned: true);
            lastError[0] = 0;
            string text = status == Status.InternalError ? error.ToString() : error.Message;
            System.Text.Unicode.Utf8.FromUtf16(text, lastError.AsSpan(..^1), out _, out int written);
            lastError[written] = 0;
        }
        catch (OutOfMemoryException)
        {
            // The status has to speak for itself.
        }

        return status;
    }

    public void Dispose()
    {
        foreach (Entry entry in entered) entry.Leave();
        ownContext?.Dispose();
    }
}
