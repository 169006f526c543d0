using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;

namespace FastHBSpline.Assembly;

/// <summary>
/// One worker's Gauss sums Σ W_ab ∂_a(test) ∂_b(trial) for all pairs of a block's functions, taken along x, then y, then z.
/// Over a block that costs O(p⁵) for each function in 3D, where a loop over cells costs O(p⁹).
/// </summary>
internal sealed unsafe class SumFactorisation(AxisBasis[] basis)
{
    // The x pairs that go through all three steps together, so that the intermediate sums stay in cache.
    private const int Strip = 3 * Simd.MaxLanes;

    private readonly Scratch<double>?[] weights = new Scratch<double>?[FormTerms.Count];
    private readonly int[] storedPlanes = new int[FormTerms.Count];
    private readonly List<int> planes = [];
    private readonly Scratch<double> afterX = new(), afterY = new();
    private readonly PairTable[] alongX = [new(0), new(0), new(0), new(0)], alongY = [new(1), new(1), new(1), new(1)];
    private readonly PairTable alongZ = new(2);

    private int PlaneSize => Simd.Pad(basis[0].Points * basis[1].Points);

    public void Begin()
    {
        Array.Clear(storedPlanes);
        planes.Clear();
    }

    /// <summary>Takes the terms of the sweep's present plane.</summary>
    public void Add(BlockSweep sweep, in FormTerms terms)
    {
        for (int term = 0; term < FormTerms.Count; term++)
        {
            if (FormTerms.Stored(term) != term || (terms[term].IsZero && storedPlanes[term] == 0)) continue;
            double* stored = (weights[term] ??= new Scratch<double>()).Reserve(basis[2].Points * PlaneSize);
            new Span<double>(stored + (storedPlanes[term] * PlaneSize), (planes.Count - storedPlanes[term]) * PlaneSize).Clear();
            sweep.Algebra.Store(stored + (planes.Count * PlaneSize), terms[term] * sweep.Weight);
            storedPlanes[term] = planes.Count + 1;
        }

        planes.Add(sweep.Plane);
    }

    public void Finish(BlockMatrix result)
    {
        // Terms with the same pattern along the directions that are still to be summed are added together as early as possible.
        Span<int> patternsY = stackalloc int[4];
        int patternsZ = 0;
        for (int term = 0; term < FormTerms.Count; term++)
        {
            if (storedPlanes[FormTerms.Stored(term)] == 0) continue;
            patternsY[FormTerms.Pattern(term, 2)] |= 1 << FormTerms.Pattern(term, 1);
            patternsZ |= 1 << FormTerms.Pattern(term, 2);
        }

        // After y: [y pair][plane][pattern along z][strip].
        int groups = int.PopCount(patternsZ), perPair = basis[2].Points * groups * Strip, size = result.Y.Count * perPair;
        double* sums = planes.Count < basis[2].Points ? afterY.Zeros(size) : afterY.Reserve(size);
        BandMatrix z = alongZ.For(basis[2], result.Z, patternsZ);
        for (int first = 0; first < result.X.Count; first += Strip)
        {
            int width = Math.Min(Strip, result.X.Count - first), padded = Simd.Pad(width);
            for (int stored = 0; stored < planes.Count; stored++)
            {
                double* target = sums + (planes[stored] * groups * Strip);
                for (int patternZ = 0; patternZ < 4; patternZ++)
                {
                    if (patternsY[patternZ] == 0) continue;
                    double* lines = SumAlongX(result.X, stored, patternZ, patternsY[patternZ], first, width);
                    alongY[patternZ].For(basis[1], result.Y, patternsY[patternZ]).Multiply(lines, Strip, padded, target, perPair);
                    target += Strip;
                }
            }

            for (int pair = 0; pair < result.Y.Count; pair++)
                z.Multiply(sums + (pair * perPair), Strip, width, result.Line(pair, 0) + first, result.X.Count);
        }
    }

    // Gives [y point][pattern along y][strip] for one plane and one pattern along z.
    private double* SumAlongX(PairLayout pairs, int plane, int patternZ, int patternsY, int first, int width)
    {
        int slots = int.PopCount(patternsY), started = 0;
        double* lines = afterX.Reserve(basis[1].Points * 4 * Strip);
        for (int term = 0; term < FormTerms.Count; term++)
        {
            if (FormTerms.Pattern(term, 2) != patternZ || storedPlanes[FormTerms.Stored(term)] == 0) continue;
            int patternX = FormTerms.Pattern(term, 0), bitY = 1 << FormTerms.Pattern(term, 1);
            double* source = weights[FormTerms.Stored(term)]!.Pointer + (plane * PlaneSize);
            double* target = lines + (int.PopCount(patternsY & (bitY - 1)) * Strip);
            alongX[patternX].For(basis[0], pairs, 1 << patternX)
                .MultiplyLines(source, basis[0].Points, basis[1].Points, target, slots * Strip, first, Simd.Pad(width),
                    (started & bitY) != 0);
            started |= bitY;
        }

        return lines;
    }
}
