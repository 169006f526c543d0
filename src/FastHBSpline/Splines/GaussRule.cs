namespace FastHBSpline.Splines;

/// <summary>A quadrature rule on [0, 1], with ascending nodes.</summary>
internal sealed record GaussRule(double[] Nodes, double[] Weights)
{
    public int Count => Nodes.Length;

    /// <summary>The Gauss-Legendre rule, exact up to degree 2n - 1. Its nodes are found by Newton's method.</summary>
    public static GaussRule Legendre(int n)
    {
        double[] nodes = new double[n], weights = new double[n];
        for (int i = 0; i < (n + 1) / 2; i++)
        {
            double x = Math.Cos(Math.PI * (i + 0.75) / (n + 0.5));
            for (int iteration = 0; iteration < 6; iteration++)
            {
                (double value, double slope) = Polynomial(n, x);
                x -= value / slope;
            }

            double derivative = Polynomial(n, x).Slope;
            nodes[i] = (1 - x) / 2;
            nodes[n - 1 - i] = (1 + x) / 2;
            weights[i] = weights[n - 1 - i] = 1 / ((1 - (x * x)) * derivative * derivative);
        }

        return new GaussRule(nodes, weights);
    }

    /// <summary>The single point x with weight 1: the normal direction of an integral over a face.</summary>
    public static GaussRule At(double x) => new([x], [1]);

    private static (double Value, double Slope) Polynomial(int n, double x)
    {
        double previous = 1, current = x;
        for (int k = 2; k <= n; k++) (previous, current) = (current, ((((2 * k) - 1) * x * current) - ((k - 1) * previous)) / k);
        return (current, n * ((x * current) - previous) / ((x * x) - 1));
    }
}
