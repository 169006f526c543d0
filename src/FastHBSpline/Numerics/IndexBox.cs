namespace FastHBSpline.Numerics;

/// <summary>A box of tensor indices. Dense arrays over a box run fastest along X. In 2D, Z is the single index 0.</summary>
internal readonly record struct IndexBox(Interval X, Interval Y, Interval Z)
{
    public Interval this[int direction] => direction == 0 ? X : direction == 1 ? Y : Z;

    public int Volume => checked(X.Count * Y.Count * Z.Count);

    public bool IsEmpty => X.IsEmpty || Y.IsEmpty || Z.IsEmpty;

    public static IndexBox Of(long i, long j, long k) => new(Interval.Of(i), Interval.Of(j), Interval.Of(k));

    public static IndexBox From(Func<int, Interval> side) => new(side(0), side(1), side(2));

    public IndexBox With(int direction, Interval side) =>
        new(direction == 0 ? side : X, direction == 1 ? side : Y, direction == 2 ? side : Z);

    public IndexBox Intersect(IndexBox other) => new(X.Intersect(other.X), Y.Intersect(other.Y), Z.Intersect(other.Z));

    public IndexBox Hull(IndexBox other) => new(X.Hull(other.X), Y.Hull(other.Y), Z.Hull(other.Z));

    /// <summary>The position of an index in a dense array over the box.</summary>
    public int Offset(long i, long j, long k) =>
        (int)(i - X.Start + ((X.End - X.Start) * (j - Y.Start + ((Y.End - Y.Start) * (k - Z.Start)))));
}
