using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Hierarchy;

/// <summary>Consecutive indices (i, J, K) of one line, for i from <see cref="Start"/> up to <see cref="End"/>.</summary>
internal readonly record struct Run(long K, long J, long Start, long End) : IComparable<Run>
{
    public Interval Along => new(Start, End);

    public IndexBox Box => new(Along, Interval.Of(J), Interval.Of(K));

    /// <summary>Whether this run ends before the index (i, j, k), in the order k, j, i.</summary>
    [MethodImpl(Simd.Inline)]
    public bool EndsBefore(long i, long j, long k) => K < k || (K == k && (J < j || (J == j && End <= i)));

    public int CompareTo(Run other) =>
        K != other.K ? K.CompareTo(other.K) : J != other.J ? J.CompareTo(other.J) : Start.CompareTo(other.Start);
}
