namespace FastHBSpline.Geometry;

/// <summary>
/// A patch's map at one parameter: the point and the columns of the Jacobian. In 2D the third column is (0, 0, 1).
/// </summary>
internal readonly record struct MapValue(Point3 Point, Point3 Du, Point3 Dv, Point3 Dw)
{
    public double Determinant => Du.Dot(Dv.Cross(Dw));

    public Point3 this[int direction] => direction == 0 ? Du : direction == 1 ? Dv : Dw;

    /// <summary>J⁻ᵀ g: the physical gradient of a function whose parametric gradient is g.</summary>
    public Point3 ToPhysical(Point3 g) => 1 / Determinant * (g.X * Dv.Cross(Dw) + g.Y * Dw.Cross(Du) + g.Z * Du.Cross(Dv));

    /// <summary>
    /// The outward normal of a side, as long as the element of its area, for a map of the given handedness (±1).
    /// </summary>
    public Point3 Normal(PatchSide side, int handedness) =>
        (side.IsUpper ? handedness : -handedness) * this[(side.Direction + 1) % 3].Cross(this[(side.Direction + 2) % 3]);
}
