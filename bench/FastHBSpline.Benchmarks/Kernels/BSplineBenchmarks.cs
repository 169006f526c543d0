using BenchmarkDotNet.Attributes;
using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Benchmarks.Kernels;

/// <summary>All B-splines of a span, with two derivatives, at 64 points.</summary>
public unsafe class BSplineBenchmarks
{
    private const int Points = 64, Derivatives = 2;

    private readonly Scratch<double> knots = new(), points = new(), results = new();

    [Params(2, 4, 8)]
    public int Degree { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        double* knot = knots.Reserve(2 * Degree), point = points.Reserve(Points);
        for (int k = 0; k < 2 * Degree; k++) knot[k] = k - Degree + 1;
        for (int g = 0; g < Points; g++) point[g] = (g + 0.5) / Points;
        results.Reserve((Derivatives + 1) * (Degree + 1) * Points);
    }

    [Benchmark(Baseline = true)]
    public void Scalar() =>
        BSpline.Evaluate<LanesScalar>(knots.Pointer, Degree, points.Pointer, Points, Derivatives, results.Pointer, Points);

    [Benchmark]
    public void Wide() => BSpline.Evaluate(knots.Pointer, Degree, points.Pointer, Points, Derivatives, results.Pointer, Points);
}
