namespace FastHBSpline.Tests.Oracle;

/// <summary>A point of a cell: the map there, and the B-splines of the cell's level, both in parametric derivatives.</summary>
internal sealed class Sample
{
    private readonly Jet[] map;
    private readonly double parametricWeight;
    private readonly int? normalDirection;

    private Sample(Vec parameters, Jet[] map, Jet[] splines, double parametricWeight, int? normalDirection)
    {
        (Parameters, this.map, Splines, this.parametricWeight, this.normalDirection) = (parameters, map, splines,
            parametricWeight, normalDirection);
        PushForward = Jacobian.InverseTransposed;
    }

    public Vec Parameters { get; }

    public Vec Position => new(map[0].Value, map[1].Value, map[2].Value);

    /// <summary>In the order of <see cref="Grids.SplinesOn"/>.</summary>
    public Jet[] Splines { get; }

    /// <summary>Takes a parametric gradient to a physical one.</summary>
    public Mat PushForward { get; }

    /// <summary>The Gauss weight in physical measure, of the volume or of the face.</summary>
    public double Weight =>
        parametricWeight * Math.Abs(Jacobian.Determinant) * (normalDirection is int k ? PushForward.Transposed[k].Length : 1);

    private Mat Jacobian => new(map[0].Gradient, map[1].Gradient, map[2].Gradient);

    /// <summary>The Gauss points of a cell, or of its face on the given side.</summary>
    public static Sample[] Gauss(Grids grids, Place cell, PatchSide? side = null)
    {
        var rules = Enumerable.Range(0, 3).Select(k =>
        {
            double start = grids.Axis(cell, k).Start(cell[k]), end = grids.Axis(cell, k).End(cell[k]);
            return k == side?.Direction ? [(side.Value.IsUpper ? end : start, 1)] : Legendre(grids.GaussPoints(k), start, end);
        }).ToArray();
        var sample = Sampler(grids, cell, side?.Direction);
        return [.. from w in rules[2]
                   from v in rules[1]
                   from u in rules[0]
                   select sample(new(u.Node, v.Node, w.Node), u.Weight * v.Weight * w.Weight)];
    }

    public static Sample At(Grids grids, Place cell, Vec parameters) => Sampler(grids, cell, null)(parameters, 0);

    /// <summary>The unit normal that leaves the cell through the given side.</summary>
    public Vec Normal(PatchSide side) =>
        (side.IsUpper ? 1 : -1) / PushForward.Transposed[side.Direction].Length * PushForward.Transposed[side.Direction];

    /// <summary>A combination of <see cref="Splines"/> in physical derivatives: the chain rule, solved for them.</summary>
    public Jet Combine(double[] coefficients)
    {
        Jet sum = default;
        for (int n = 0; n < Splines.Length; n++) sum.Add(coefficients[n], Splines[n]);
        Vec gradient = PushForward * sum.Gradient;
        Mat hessian = sum.Hessian;
        for (int k = 0; k < 3; k++) hessian += -gradient[k] * map[k].Hessian;
        return new(sum.Value, gradient, PushForward * hessian * PushForward.Transposed);
    }

    /// <summary>What makes the samples of a cell from their parameters and weights.</summary>
    private static Func<Vec, double, Sample> Sampler(Grids grids, Place cell, int? normalDirection)
    {
        Axis[] own = [.. Enumerable.Range(0, 3).Select(k => grids.Axis(cell, k))],
            axes = [.. own.Select((_, k) => grids.MapAxis(cell.Patch, k))];
        int[] spans = [.. axes.Select((axis, k) => axis.CellAt((own[k].Start(cell[k]) + own[k].End(cell[k])) / 2))];
        int[] points = [.. from k in axes[2].FunctionsOn(spans[2])
                           from j in axes[1].FunctionsOn(spans[1])
                           from i in axes[0].FunctionsOn(spans[0])
                           select i + axes[0].Functions * (j + axes[1].Functions * k)];
        return (at, weight) => new(
            at, Map(grids.Domain.Patches[cell.Patch], points, Products(k => axes[k].Evaluate(spans[k], at[k]))),
            Products(k => own[k].Evaluate(cell[k], at[k])), weight, normalDirection);
    }

    /// <summary>The NURBS map, summed relative to the first control point so that a distant patch loses no digits.</summary>
    private static Jet[] Map(Patch patch, int[] points, Jet[] splines)
    {
        int d = patch.Dimension;
        var map = new Jet[3];
        Jet denominator = default;
        for (int n = 0; n < points.Length; n++)
        {
            double weight = patch.Weights?[points[n]] ?? 1;
            denominator.Add(weight, splines[n]);
            for (int k = 0; k < d; k++) map[k].Add(weight * (patch.Points[points[n] * d + k] - patch.Points[k]), splines[n]);
        }

        for (int k = 0; k < d; k++)
        {
            map[k] /= denominator;
            map[k].Value += patch.Points[k];
        }

        if (d == 2) map[2] = new(0, new(0, 0, 1), default);
        return map;
    }

    private static Jet[] Products(Func<int, Vec[]> factors)
    {
        Vec[] fs = factors(0), gs = factors(1), hs = factors(2);
        var products = new Jet[fs.Length * gs.Length * hs.Length];
        int n = 0;
        foreach (Vec h in hs)
            foreach (Vec g in gs)
                foreach (Vec f in fs) products[n++] = Jet.Product(f, g, h);
        return products;
    }

    /// <summary>The Gauss-Legendre rule, by Newton's method on the three-term recurrence.</summary>
    private static (double Node, double Weight)[] Legendre(int n, double start, double end) =>
        [.. Enumerable.Range(0, n).Select(i =>
    {
        double x = -Math.Cos(Math.PI * (i + 0.75) / (n + 0.5)), slope = 0;
        for (int step = 0; step < 8; step++)
        {
            double previous = 1, value = x;
            for (int k = 2; k <= n; k++) (previous, value) = (value, ((2 * k - 1) * x * value - (k - 1) * previous) / k);
            slope = n * (x * value - previous) / (x * x - 1);
            x -= value / slope;
        }

        return (start + (end - start) * (x + 1) / 2, (end - start) / ((1 - x * x) * slope * slope));
    })];
}
