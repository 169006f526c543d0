namespace FastHBSpline.Numerics;

/// <summary>The indices from <see cref="Start"/> up to, and without, <see cref="End"/>.</summary>
internal readonly record struct Interval(long Start, long End)
{
    /// <summary>The length of an interval that is known to be short.</summary>
    public int Count => checked((int)(End - Start));

    public long Last => End - 1;

    public bool IsEmpty => End <= Start;

    public static Interval Of(long index) => new(index, index + 1);

    public bool Contains(long index) => index >= Start && index < End;

    public Interval Intersect(Interval other) => new(Math.Max(Start, other.Start), Math.Min(End, other.End));

    public Interval Hull(Interval other) => new(Math.Min(Start, other.Start), Math.Max(End, other.End));

    public Interval Shift(long by) => new(Start + by, End + by);
}
