namespace FastHBSpline.Native;

/// <summary><c>fasthb_status</c>.</summary>
internal enum Status
{
    Ok,
    Misuse,
    InvalidInput,
    ResourceLimit,
    SolverFailed,
    Cancelled,
    CallbackFailed,
    Unavailable,
    InternalError,
}

/// <summary>The caller has broken a rule of <c>fasthb.h</c>.</summary>
internal sealed class MisuseException(string message) : Exception(message);

/// <summary>A batch function has reported a failure.</summary>
internal sealed class CallbackException(int code) : Exception(Invariant($"A callback returned {code}."));
