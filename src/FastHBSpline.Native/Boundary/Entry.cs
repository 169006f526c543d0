namespace FastHBSpline.Native;

/// <summary>An object behind a handle. It is disposed once the handle is released and no call is using it.</summary>
internal sealed class Entry(object target)
{
    private readonly Lock gate = new();
    private int users;
    private bool exclusive, released;
    private Pins? pins;
    private object? view;

    public object Target => target;

    /// <summary>Begins a call's use. It never waits, since the other user may be further up this thread's own stack.</summary>
    public bool TryEnter(bool alone)
    {
        lock (gate)
        {
            if (released || exclusive || (alone && users > 0)) return false;
            (users, exclusive) = (users + 1, alone);
            return true;
        }
    }

    public void Leave()
    {
        lock (gate)
        {
            (users, exclusive) = (users - 1, false);
            DisposeIfUnused();
        }
    }

    public void Release()
    {
        lock (gate)
        {
            released = true;
            DisposeIfUnused();
        }
    }

    /// <summary>The object's view. It is made once, and its arrays stay pinned until the release.</summary>
    public TView View<TView>(Func<Pins, TView> make) where TView : unmanaged
    {
        lock (gate) return (TView)(view ??= make(pins ??= new Pins()));
    }

    /// <summary>Unpins the view of an object that is about to change.</summary>
    public void EndView()
    {
        lock (gate)
        {
            pins?.Clear();
            view = null;
        }
    }

    private void DisposeIfUnused()
    {
        if (!released || users > 0) return;
        EndView();
        (target as IDisposable)?.Dispose();
    }
}
