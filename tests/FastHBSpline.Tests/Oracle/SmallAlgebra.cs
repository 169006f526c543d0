namespace FastHBSpline.Tests.Oracle;

internal readonly record struct Vec(double X, double Y, double Z)
{
    public double this[int k] => k == 0 ? X : k == 1 ? Y : Z;

    public double Length => Math.Sqrt(Dot(this));

    public static Vec Of(Func<int, double> entry) => new(entry(0), entry(1), entry(2));

    public static Vec operator +(Vec a, Vec b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec operator *(double s, Vec a) => new(s * a.X, s * a.Y, s * a.Z);

    public double Dot(Vec b) => X * b.X + Y * b.Y + Z * b.Z;

    public Vec Cross(Vec b) => new(Y * b.Z - Z * b.Y, Z * b.X - X * b.Z, X * b.Y - Y * b.X);

    public Mat Outer(Vec b) => new(X * b, Y * b, Z * b);
}

/// <summary>A 3 by 3 matrix, by rows.</summary>
internal readonly record struct Mat(Vec X, Vec Y, Vec Z)
{
    public Vec this[int row] => row == 0 ? X : row == 1 ? Y : Z;

    public Mat Transposed => new(new(X.X, Y.X, Z.X), new(X.Y, Y.Y, Z.Y), new(X.Z, Y.Z, Z.Z));

    public double Trace => X.X + Y.Y + Z.Z;

    public double Determinant => X.Dot(Y.Cross(Z));

    public Mat InverseTransposed => 1 / Determinant * new Mat(Y.Cross(Z), Z.Cross(X), X.Cross(Y));

    public static Mat operator +(Mat a, Mat b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Mat operator *(double s, Mat a) => new(s * a.X, s * a.Y, s * a.Z);

    public static Vec operator *(Mat a, Vec v) => new(a.X.Dot(v), a.Y.Dot(v), a.Z.Dot(v));

    public static Mat operator *(Mat a, Mat b) => new(b.Transposed * a.X, b.Transposed * a.Y, b.Transposed * a.Z);
}

/// <summary>A function at one point, with its first and second derivatives.</summary>
internal record struct Jet(double Value, Vec Gradient, Mat Hessian)
{
    /// <summary>Solves the product rule, a = q b, for q.</summary>
    public static Jet operator /(in Jet a, in Jet b)
    {
        double value = a.Value / b.Value;
        Vec gradient = 1 / b.Value * (a.Gradient + -value * b.Gradient);
        Mat known = value * b.Hessian + gradient.Outer(b.Gradient) + b.Gradient.Outer(gradient);
        return new(value, gradient, 1 / b.Value * (a.Hessian + -1 * known));
    }

    /// <summary>The product f(u) g(v) h(w), each factor given as (value, first, second derivative).</summary>
    public static Jet Product(Vec f, Vec g, Vec h)
    {
        double uv = f.Y * g.Y * h.X, uw = f.Y * g.X * h.Y, vw = f.X * g.Y * h.Y;
        return new(
            f.X * g.X * h.X,
            new(f.Y * g.X * h.X, f.X * g.Y * h.X, f.X * g.X * h.Y),
            new(new(f.Z * g.X * h.X, uv, uw), new(uv, f.X * g.Z * h.X, vw), new(uw, vw, f.X * g.X * h.Z)));
    }

    public void Add(double factor, in Jet term)
    {
        Value += factor * term.Value;
        Gradient += factor * term.Gradient;
        Hessian = new(
            Hessian.X + factor * term.Hessian.X, Hessian.Y + factor * term.Hessian.Y, Hessian.Z + factor * term.Hessian.Z);
    }
}
