using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Quadrature;

/// <summary>SIMD arithmetic on the channels of one plane of points. A result lives until the next <see cref="Begin"/>.</summary>
internal sealed unsafe class PointAlgebra
{
    private const int MaxTerms = 32;

    private readonly Arena arena = new();

    /// <summary>The points of the plane.</summary>
    public int Count { get; private set; }

    public void Begin(int count) => (Count, arena.Depth) = (count, 0);

    /// <summary>Room for some channels, <c>Simd.Pad(Count)</c> apart.</summary>
    public double* Take(int channels = 1) => arena.Take(channels * Simd.Pad(Count));

    /// <summary>The sum of the terms. It touches no memory if it is constant or a multiple of one array.</summary>
    public Channel Sum(params ReadOnlySpan<Product> terms)
    {
        Product* varying = stackalloc Product[MaxTerms];
        int count = Fold(terms, varying, out double constant);
        if (count == 0) return constant;
        if (count == 1 && constant == 0 && varying->Second == null) return new Channel(varying->First, varying->Scale);
        double* result = Take();
        Run(varying, count, constant, result);
        return new Channel(result);
    }

    /// <summary>Writes the sum of the terms to an array, which may be one of theirs.</summary>
    public void Store(double* target, params ReadOnlySpan<Product> terms)
    {
        Product* varying = stackalloc Product[MaxTerms];
        Run(varying, Fold(terms, varying, out double constant), constant, target);
    }

    /// <summary>A channel as a plain array.</summary>
    public double* ToArray(Channel a)
    {
        if (!a.IsConstant && a.Scale == 1) return a.Data;
        double* result = Take();
        Store(result, a);
        return result;
    }

    public Channel Reciprocal(Channel a) => a.IsConstant ? 1 / a.Scale : new Channel(Apply(a.Data, root: false), 1 / a.Scale);

    public Channel Sqrt(Channel a) => a.IsConstant ? Math.Sqrt(a.Scale) : new Channel(Apply(ToArray(a), root: true));

    /// <summary>Σ a b over the points.</summary>
    public double Total(Channel a, Channel b)
    {
        if (a.IsZero || b.IsZero) return 0;
        double* first = a.IsConstant ? ToArray(1) : a.Data, second = b.IsConstant ? ToArray(1) : b.Data;
        return a.Scale * b.Scale * (Simd.Use512 ? Dot<Lanes512>(first, second, Count) : Dot<LanesNative>(first, second, Count));
    }

    public bool IsPositive(Channel a) =>
        a.IsConstant ? a.Scale > 0
            : (Simd.Use512 ? Least<Lanes512>(a.Data, a.Scale, Count) : Least<LanesNative>(a.Data, a.Scale, Count)) > 0;

    private static int Fold(ReadOnlySpan<Product> terms, Product* varying, out double constant)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(terms.Length, MaxTerms);
        int count = 0;
        constant = 0;
        foreach (ref readonly Product term in terms)
        {
            if (term.First == null) constant += term.Scale;
            else if (term.Scale != 0) varying[count++] = term;
        }

        return count;
    }

    private void Run(Product* terms, int termCount, double constant, double* target)
    {
        if (Simd.Use512) Run<Lanes512>(terms, termCount, constant, target, Count);
        else Run<LanesNative>(terms, termCount, constant, target, Count);
    }

    private double* Apply(double* source, bool root)
    {
        double* result = Take();
        if (Simd.Use512) Apply<Lanes512>(source, result, Count, root);
        else Apply<LanesNative>(source, result, Count, root);
        return result;
    }

    // Four vectors at a time; the last group reads into the arrays' slack, and writes just its own points.
    [MethodImpl(Simd.Kernel)]
    private static void Run<TV>(Product* terms, int termCount, double constant, double* target, nint count)
        where TV : struct, ILanes<TV>
    {
        for (nint i = 0; i < count; i += 4 * TV.Count)
        {
            TV s0 = TV.Broadcast(constant), s1 = s0, s2 = s0, s3 = s0;
            for (Product* term = terms; term < terms + termCount; term++)
            {
                TV m0 = TV.Broadcast(term->Scale), m1 = m0, m2 = m0, m3 = m0;
                double* a = term->First + i, b = term->Second + i;
                if (term->Second != null)
                    (m0, m1, m2, m3) = (m0 * TV.Load(b), m0 * TV.Load(b + TV.Count), m0 * TV.Load(b + (2 * TV.Count)),
                        m0 * TV.Load(b + (3 * TV.Count)));
                s0 = TV.MultiplyAdd(m0, TV.Load(a), s0);
                s1 = TV.MultiplyAdd(m1, TV.Load(a + TV.Count), s1);
                s2 = TV.MultiplyAdd(m2, TV.Load(a + (2 * TV.Count)), s2);
                s3 = TV.MultiplyAdd(m3, TV.Load(a + (3 * TV.Count)), s3);
            }

            nint room = count - i;
            Simd.Put(s0, target + i, room, false);
            if (room > TV.Count) Simd.Put(s1, target + i + TV.Count, room - TV.Count, false);
            if (room > 2 * TV.Count) Simd.Put(s2, target + i + (2 * TV.Count), room - (2 * TV.Count), false);
            if (room > 3 * TV.Count) Simd.Put(s3, target + i + (3 * TV.Count), room - (3 * TV.Count), false);
        }
    }

    [MethodImpl(Simd.Kernel)]
    private static void Apply<TV>(double* source, double* target, nint count, bool root) where TV : struct, ILanes<TV>
    {
        for (nint i = 0; i < count; i += TV.Count)
            (root ? TV.Sqrt(TV.Load(source + i)) : TV.Broadcast(1) / TV.Load(source + i)).Store(target + i);
    }

    [MethodImpl(Simd.Kernel)]
    private static double Dot<TV>(double* a, double* b, nint count) where TV : struct, ILanes<TV>
    {
        TV sum = default;
        nint i = 0;
        for (; i + TV.Count <= count; i += TV.Count) sum += TV.Load(a + i) * TV.Load(b + i);
        return (sum + (TV.Load(a + i) * TV.Load(b + i)).Where(Simd.FirstLanes<TV>(count - i), default)).Sum();
    }

    [MethodImpl(Simd.Kernel)]
    private static double Least<TV>(double* a, double scale, nint count) where TV : struct, ILanes<TV>
    {
        TV factor = TV.Broadcast(scale), least = TV.Broadcast(1);
        nint i = 0;
        for (; i + TV.Count <= count; i += TV.Count) least = TV.Min(least, factor * TV.Load(a + i));
        double* lanes = stackalloc double[Simd.MaxLanes];
        TV.Min(least, factor * TV.Load(a + i)).Where(Simd.FirstLanes<TV>(count - i), least).Store(lanes);
        for (int lane = 1; lane < TV.Count; lane++) lanes[0] = Math.Min(lanes[0], lanes[lane]);
        return lanes[0];
    }
}
