namespace FastHBSpline.Geometry;

/// <summary>A point or vector, physical or parametric. In 2D its third component is 0.</summary>
internal readonly record struct Point3(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    /// <summary>The largest absolute component.</summary>
    public double MaxNorm => Math.Max(Math.Abs(X), Math.Max(Math.Abs(Y), Math.Abs(Z)));

    public double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public static Point3 From(ReadOnlySpan<double> values) => new(values[0], values[1], values.Length > 2 ? values[2] : 0);

    public static Point3 operator +(Point3 a, Point3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Point3 operator -(Point3 a, Point3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Point3 operator *(double s, Point3 a) => new(s * a.X, s * a.Y, s * a.Z);

    public static Point3 Min(Point3 a, Point3 b) => new(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y), Math.Min(a.Z, b.Z));

    public static Point3 Max(Point3 a, Point3 b) => new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y), Math.Max(a.Z, b.Z));

    public double Dot(Point3 b) => X * b.X + Y * b.Y + Z * b.Z;

    public Point3 Cross(Point3 b) => new(Y * b.Z - Z * b.Y, Z * b.X - X * b.Z, X * b.Y - Y * b.X);

    public Point3 With(int axis, double value) => new(axis == 0 ? value : X, axis == 1 ? value : Y, axis == 2 ? value : Z);

    /// <summary>Copies as many components as there is room for.</summary>
    public void CopyTo(Span<double> target)
    {
        for (int axis = 0; axis < target.Length; axis++) target[axis] = this[axis];
    }

    public double[] ToArray(int dimension) => dimension == 2 ? [X, Y] : [X, Y, Z];

    /// <summary>The point as messages show it.</summary>
    public string ToString(int dimension) =>
        dimension == 2 ? Invariant($"({X:g10}, {Y:g10})") : Invariant($"({X:g10}, {Y:g10}, {Z:g10})");
}
