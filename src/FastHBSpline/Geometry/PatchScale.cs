namespace FastHBSpline.Geometry;

/// <summary>The lengths by which distances near a patch are judged, so that no test depends on units or on the origin.</summary>
/// <param name="Diameter">The diagonal of the box around the control points.</param>
/// <param name="Thickness">The patch's extent in the parametric direction in which it is shortest.</param>
/// <param name="Rounding">What rounding alone does to a coordinate so far from the origin.</param>
internal readonly record struct PatchScale(double Diameter, double Thickness, double Rounding)
{
    public static PatchScale Of(Patch patch)
    {
        Bounds box = Bounds.Empty;
        int count = patch.Points.Length / patch.Dimension;
        for (int i = 0; i < count; i++) box = box.Including(patch.Point(i));
        double thickness = box.Size.Length;
        for (int k = 0, stride = 1; k < patch.Dimension; stride *= patch.Counts[k++])
        {
            double longest = 0;
            for (int start = 0; start < count; start++)
            {
                if (start / stride % patch.Counts[k] != 0) continue;
                double length = 0;
                for (int i = 1; i < patch.Counts[k]; i++)
                    length += (patch.Point(start + i * stride) - patch.Point(start + (i - 1) * stride)).Length;
                longest = Math.Max(longest, length);
            }
            thickness = Math.Min(thickness, longest);
        }
        return new PatchScale(box.Size.Length, thickness, 2e-15 * Math.Max(box.Min.MaxNorm, box.Max.MaxNorm));
    }

    /// <summary>Sides that come this close without coinciding were meant to meet.</summary>
    public double Near => Math.Max(0.02 * Thickness, 0.003 * Diameter);

    /// <summary>
    /// A relative tolerance as a distance. It refers to the thickness, or to a thousandth of the diameter if that is more.
    /// </summary>
    public double Distance(double tolerance) => tolerance * Math.Max(Thickness, 1e-3 * Diameter) + 4 * Rounding;
}
