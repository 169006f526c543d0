using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// One worker's sparse sums, by key, in the order in which the keys first came. Each key has <c>width</c> numbers.
/// </summary>
internal sealed unsafe class Accumulator(int keyCount, int width, Pool pool, int worker)
{
    /// <summary>Shorter rows are not worth a prefetch.</summary>
    private const int LongRow = 32;

    // For each key, one more than its position; 0 while it has not come.
    private readonly int* slots = pool.Zeros<int>(keyCount, worker);
    private int capacity;

    public int Count { get; private set; }

    public int* Keys { get; private set; }

    /// <summary>The sums of the key at position k start at <c>Sums + k · width</c>.</summary>
    public double* Sums { get; private set; }

    /// <summary>The sums of a key, which start at zero. The pointer holds until another key comes.</summary>
    [MethodImpl(Simd.Inline)]
    public double* At(int key)
    {
        int slot = slots[key];
        if (slot == 0) slot = Open(key);
        return Sums + ((nint)(slot - 1) * width);
    }

    /// <summary>
    /// Adds Mᵀ times another accumulator, and clears that one. Both have the width <see cref="Galerkin.Width"/>.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    public void AddProduct<TV>(SparseRows matrix, Accumulator source) where TV : struct, ILanes<TV>
    {
        for (int n = 0; n < source.Count; n++)
        {
            SparseRow row = matrix[source.Keys[n]];
            if (Count + row.Count > capacity) Grow(Count + row.Count);
            if (row.Count > LongRow && n + 1 < source.Count) matrix[source.Keys[n + 1]].Prefetch();

            double* factors = source.Sums + (n * Galerkin.Width), sums = Sums - Galerkin.Width, values = row.Values;
            int* slot = slots, keys = Keys, columns = row.Columns;
            int count = Count;
            TV first = TV.Load(factors);
            for (nint k = 0, length = row.Count; k < length; k++)
            {
                nint key = columns[k], position = slot[key];
                if (position == 0)
                {
                    keys[count] = (int)key;
                    position = slot[key] = ++count;
                }

                double* sum = sums + (position * Galerkin.Width);
                TV value = TV.Broadcast(values[k]);
                TV.MultiplyAdd(value, first, TV.Load(sum)).Store(sum);
                for (int lane = TV.Count; lane < Galerkin.Width; lane += TV.Count)
                    TV.MultiplyAdd(value, TV.Load(factors + lane), TV.Load(sum + lane)).Store(sum + lane);
            }

            Count = count;
        }

        source.Clear();
    }

    [MethodImpl(Simd.Kernel)]
    public void Clear()
    {
        for (int k = 0; k < Count; k++) slots[Keys[k]] = 0;
        new Span<double>(Sums, Count * width).Clear();
        Count = 0;
    }

    [MethodImpl(Simd.Inline)]
    private int Open(int key)
    {
        if (Count == capacity) Grow(Count + 1);
        Keys[Count] = key;
        return slots[key] = ++Count;
    }

    private void Grow(int needed)
    {
        capacity = Math.Max(2 * needed, 256);
        int* keys = pool.Take<int>(capacity, worker);
        double* sums = pool.Zeros<double>(capacity * width, worker);
        new Span<int>(Keys, Count).CopyTo(new Span<int>(keys, Count));
        new Span<double>(Sums, Count * width).CopyTo(new Span<double>(sums, Count * width));
        Keys = keys;
        Sums = sums;
    }
}
