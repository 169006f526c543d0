namespace FastHBSpline.Quadrature;

/// <summary>A partial derivative in the parameters, by its order along each direction. The default is the value itself.</summary>
internal readonly record struct Derivative(int X, int Y, int Z)
{
    /// <summary>In place of a direction: no derivative.</summary>
    public const int None = -1;

    /// <summary>The first derivative along one direction, or the second along two.</summary>
    public static Derivative Along(int a, int b = None) =>
        new((a == 0 ? 1 : 0) + (b == 0 ? 1 : 0), (a == 1 ? 1 : 0) + (b == 1 ? 1 : 0), (a == 2 ? 1 : 0) + (b == 2 ? 1 : 0));

    /// <summary>Where entry (a, b) of a symmetric 3×3 matrix stands among its six.</summary>
    public static int Pair(int a, int b) => a < b ? (b * (b + 1) / 2) + a : (a * (a + 1) / 2) + b;
}
