using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;

namespace FastHBSpline.Assembly;

/// <summary>
/// One worker's Gauss sums Σ W_ab ∂_a(test) ∂_b(trial) for all pairs of a block's functions. Each plane of points is summed along
/// x and y as it comes, and each layer of cells along z, so that the intermediate sums stay in cache.
/// Over a block that costs O(p⁵) for each function in 3D, where a loop over cells costs O(p⁹).
/// </summary>
internal sealed unsafe class SumFactorisation(AxisBasis[] basis)
{
    private readonly Scratch<double> afterX = new(), afterY = new();
    private readonly PairTable[] alongX = [new(0), new(0), new(0), new(0)], alongY = [new(1), new(1), new(1), new(1)];
    private readonly PairTable alongZ = new(2);

    // A bit for each term of the present layer, and how many z pairs of the result have been set to zero.
    private int layerTerms, cleared;

    public void Begin() => cleared = 0;

    /// <summary>Adds the terms of the sweep's present plane. Those that are zero must be so on the whole layer.</summary>
    public void Add(BlockSweep sweep, in FormTerms terms, BlockMatrix result)
    {
        // Terms with the same pattern along the directions that are still to be summed are added together as early as possible.
        double** weights = stackalloc double*[FormTerms.Count];
        Span<int> patternsY = stackalloc int[4];
        int present = 0, patternsZ = 0;
        for (int term = 0; term < FormTerms.Count; term++)
        {
            int stored = FormTerms.Stored(term);
            if (terms[stored].IsZero) continue;
            weights[term] = stored < term ? weights[stored]
                : sweep.Algebra.ToArray(sweep.Algebra.Sum(terms[term] * sweep.Weight));
            present |= 1 << term;
            patternsY[FormTerms.Pattern(term, 2)] |= 1 << FormTerms.Pattern(term, 1);
            patternsZ |= 1 << FormTerms.Pattern(term, 2);
        }

        int planes = basis[2].PointsPerCell, plane = sweep.Plane % planes;
        if (plane == 0) layerTerms = present;
        if (present != layerTerms) throw new InvalidOperationException("A form's terms changed within a layer of cells.");

        // After y: [y pair][plane of the layer][pattern along z][x pair].
        int width = Simd.Pad(result.X.Count), perPlane = int.PopCount(patternsZ) * width, perPair = planes * perPlane;
        double* target = afterY.Reserve(result.Y.Count * perPair) + (plane * perPlane);
        for (int patternZ = 0; patternZ < 4; patternZ++)
        {
            if (patternsY[patternZ] == 0) continue;
            double* lines = SumAlongX(result.X, weights, patternZ, patternsY[patternZ]);
            alongY[patternZ].For(basis[1], result.Y, patternsY[patternZ]).Multiply(lines, width, width, target, perPair);
            target += width;
        }

        if (plane == planes - 1) SumAlongZ(result, sweep.Plane / planes, patternsZ);
    }

    /// <summary>Sets the pairs to zero that no layer has reached.</summary>
    public void Finish(BlockMatrix result)
    {
        for (int pair = 0; pair < result.Y.Count; pair++) Clear(result, pair, result.Z.Count);
    }

    // A pair is cleared just before its first layer, so that it is in cache when the sums arrive.
    private void SumAlongZ(BlockMatrix result, int layer, int patterns)
    {
        BandMatrix table = alongZ.For(basis[2], result.Z, patterns, layer);
        int last = basis[2].First(layer) + basis[2].Order - 1, reached = result.Z.Index(last, result.Z.High(last));
        int count = result.X.Count, width = Simd.Pad(count);
        for (int pair = 0; pair < result.Y.Count; pair++)
        {
            Clear(result, pair, reached);
            table.Multiply(afterY.Pointer + (pair * table.Columns * width), width, count, result.Line(pair, 0), count, add: true);
        }

        cleared = reached;
    }

    private void Clear(BlockMatrix result, int pairY, int endPairZ) =>
        new Span<double>(result.Line(pairY, cleared), (endPairZ - cleared) * result.X.Count).Clear();

    // Gives [y point][pattern along y][x pair] for one pattern along z.
    private double* SumAlongX(PairLayout pairs, double** weights, int patternZ, int patternsY)
    {
        int slots = int.PopCount(patternsY), width = Simd.Pad(pairs.Count), started = 0;
        double* lines = afterX.Reserve(basis[1].Points * slots * width);
        for (int term = 0; term < FormTerms.Count; term++)
        {
            if (FormTerms.Pattern(term, 2) != patternZ || (layerTerms & (1 << term)) == 0) continue;
            int patternX = FormTerms.Pattern(term, 0), bitY = 1 << FormTerms.Pattern(term, 1);
            double* target = lines + (int.PopCount(patternsY & (bitY - 1)) * width);
            alongX[patternX].For(basis[0], pairs, 1 << patternX).MultiplyLines(
                weights[term], basis[0].Points, basis[1].Points, target, slots * width, width, add: (started & bitY) != 0);
            started |= bitY;
        }

        return lines;
    }
}
