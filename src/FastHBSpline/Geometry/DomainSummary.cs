namespace FastHBSpline;

/// <summary>The measurements of a domain. In 2D a volume is an area, and an area a length.</summary>
public sealed class DomainSummary
{
    internal DomainSummary(PatchSummary[] patches, SurfaceSummary[] interfaces, SurfaceSummary[] boundaries) =>
        (Patches, Interfaces, Boundaries) = (patches, interfaces, boundaries);

    /// <summary>One entry for each of <see cref="Domain.Patches"/>.</summary>
    public IReadOnlyList<PatchSummary> Patches { get; }

    /// <summary>One entry for each of <see cref="Domain.Interfaces"/>.</summary>
    public IReadOnlyList<SurfaceSummary> Interfaces { get; }

    /// <summary>One entry for each of <see cref="Domain.Boundaries"/>.</summary>
    public IReadOnlyList<SurfaceSummary> Boundaries { get; }

    /// <summary>The volume of all patches.</summary>
    public double Volume => Patches.Sum(patch => patch.Volume);
}

/// <summary>The measurements of one patch.</summary>
public sealed class PatchSummary
{
    internal PatchSummary(double volume, double minJacobian, double maxJacobian, (double Min, double Max)[] extent) =>
        (Volume, MinJacobian, MaxJacobian, Extent) = (volume, minJacobian, maxJacobian, extent);

    /// <summary>The volume, or in 2D the area.</summary>
    public double Volume { get; }

    /// <summary>The least Jacobian determinant that a search found. It is negative in a left-handed patch.</summary>
    public double MinJacobian { get; }

    /// <summary>The greatest Jacobian determinant that a search found.</summary>
    public double MaxJacobian { get; }

    /// <summary>The range of x, y and, in 3D, z, over sample points.</summary>
    public IReadOnlyList<(double Min, double Max)> Extent { get; }
}

/// <summary>The size and position of a boundary or an interface.</summary>
public sealed class SurfaceSummary
{
    internal SurfaceSummary(double area, double[] point, (double Min, double Max)[] extent) =>
        (Area, Point, Extent) = (area, point, extent);

    /// <summary>The area, or in 2D the length.</summary>
    public double Area { get; }

    /// <summary>A point on it: the middle of its largest side. Empty if it has no side.</summary>
    public IReadOnlyList<double> Point { get; }

    /// <summary>The range of x, y and, in 3D, z, over sample points. Empty if it has no side.</summary>
    public IReadOnlyList<(double Min, double Max)> Extent { get; }
}
