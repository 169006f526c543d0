namespace FastHBSpline.Geometry;

/// <summary>A box along the axes, physical or parametric.</summary>
internal readonly record struct Bounds(Point3 Min, Point3 Max)
{
    public static Bounds Empty =>
        new(new(double.MaxValue, double.MaxValue, double.MaxValue), new(double.MinValue, double.MinValue, double.MinValue));

    public Point3 Size => Max - Min;

    public Point3 Centre => Min + 0.5 * Size;

    public int LongestAxis => Size.X >= Size.Y && Size.X >= Size.Z ? 0 : Size.Y >= Size.Z ? 1 : 2;

    public Bounds Including(Point3 point) => new(Point3.Min(Min, point), Point3.Max(Max, point));

    public Bounds Including(Bounds other) => new(Point3.Min(Min, other.Min), Point3.Max(Max, other.Max));

    public Bounds Widened(double margin) =>
        new(Min - new Point3(margin, margin, margin), Max + new Point3(margin, margin, margin));

    public bool Meets(Bounds other) =>
        Min.X <= other.Max.X && other.Min.X <= Max.X && Min.Y <= other.Max.Y && other.Min.Y <= Max.Y
        && Min.Z <= other.Max.Z && other.Min.Z <= Max.Z;

    /// <summary>The point at the given shares of the three edges.</summary>
    public Point3 At(Point3 shares) => Min + new Point3(shares.X * Size.X, shares.Y * Size.Y, shares.Z * Size.Z);

    public Point3 Clamp(Point3 point) => Point3.Max(Min, Point3.Min(Max, point));
}
