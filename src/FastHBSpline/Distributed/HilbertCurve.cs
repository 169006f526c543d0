namespace FastHBSpline.Distributed;

/// <summary>The Hilbert curve through the unit square or cube. Any stretch of it fills a connected, compact region.</summary>
internal static class HilbertCurve
{
    /// <summary>How far along the curve a point lies, by Skilling's method. Coordinates are resolved to 63 / d bits.</summary>
    public static long Distance(ReadOnlySpan<double> point)
    {
        int bits = 63 / point.Length;
        Span<long> x = stackalloc long[point.Length];
        for (int d = 0; d < x.Length; d++) x[d] = Math.Clamp((long)Math.ScaleB(point[d], bits), 0, (1L << bits) - 1);

        // From the coarsest bit down, undo the reflection or rotation that the curve has in each sub-cube.
        long gray = 0;
        for (int bit = bits - 1; bit >= 0; bit--)
        {
            long below = (1L << bit) - 1;
            for (int d = 0; d < x.Length; d++)
            {
                long upper = (x[d] >> bit) & 1, change = upper == 1 ? below : (x[0] ^ x[d]) & below;
                x[0] ^= change;
                if (upper == 0) x[d] ^= change;
                gray = (gray << 1) | upper;
            }
        }

        // The interleaved bits are the distance in Gray code.
        for (int shift = 1; shift < 64; shift *= 2) gray ^= gray >> shift;
        return gray;
    }
}
