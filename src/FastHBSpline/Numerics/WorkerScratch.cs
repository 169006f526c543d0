namespace FastHBSpline.Numerics;

/// <summary>
/// The scratch objects of each worker, one of each type, made when it first asks. It serves one call at a time.
/// </summary>
internal sealed class WorkerScratch(int workers)
{
    private readonly List<object>?[] items = new List<object>?[workers];

    public int Workers => items.Length;

    public T Get<T>(int worker, Func<T> create) where T : class
    {
        List<object> own = items[worker] ??= [];
        foreach (object item in own)
            if (item is T found) return found;
        T made = create();
        own.Add(made);
        return made;
    }
}
