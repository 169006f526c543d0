namespace FastHBSpline.Geometry;

/// <summary>The control points on one side of a patch, indexed along its first and second tangential direction.</summary>
internal sealed class SideNet
{
    private readonly int origin, firstStride, secondStride;
    private Point3? middle;

    public SideNet(Patch patch, PatchSide side)
    {
        Patch = patch;
        Side = side;
        int[] counts = [patch.Counts[0], patch.Counts[1], patch.Dimension == 3 ? patch.Counts[2] : 1];
        int[] strides = [1, counts[0], counts[0] * counts[1]];
        int first = PatchInterface.Tangent(side.Direction, 0), second = PatchInterface.Tangent(side.Direction, 1);
        origin = side.IsUpper ? (counts[side.Direction] - 1) * strides[side.Direction] : 0;
        (FirstCount, firstStride) = (counts[first], strides[first]);
        (SecondCount, secondStride) = (counts[second], strides[second]);
    }

    public Patch Patch { get; }

    public PatchSide Side { get; }

    public int FirstCount { get; }

    /// <summary>1 in 2D.</summary>
    public int SecondCount { get; }

    /// <summary>Whether the side does not move along one of its directions, so that it has no length (2D) or area (3D).</summary>
    public bool IsCollapsed
    {
        get
        {
            double first = 0, second = 0;
            for (int b = 0; b < SecondCount; b++)
                for (int a = 0; a < FirstCount; a++)
                {
                    first = Math.Max(first, (this[a, b] - this[0, b]).Length);
                    second = Math.Max(second, (this[a, b] - this[a, 0]).Length);
                }
            return (Patch.Dimension == 2 ? first : Math.Min(first, second)) <= Patch.Scale.Distance(1e-10);
        }
    }

    /// <summary>The point at the middle of the side's parameters.</summary>
    public Point3 Middle => middle ??= Patch.Map(Parameter(0.5, Patch.Dimension == 3 ? 0.5 : 0)).Point;

    public Point3 MeanCorner =>
        0.25 * (this[0, 0] + this[FirstCount - 1, 0] + this[0, SecondCount - 1] + this[FirstCount - 1, SecondCount - 1]);

    public Point3 this[int a, int b] => Patch.Point(Index(a, b));

    /// <summary>The parameter in the patch of the point (s, t) of the side. In 2D t must be 0.</summary>
    public Point3 Parameter(double s, double t) => default(Point3)
        .With(Side.Direction, Side.IsUpper ? 1 : 0)
        .With(PatchInterface.Tangent(Side.Direction, 0), s)
        .With(PatchInterface.Tangent(Side.Direction, 1), t);

    /// <summary>The unit outward normal at a parameter on the side; zero where the map is degenerate.</summary>
    public Point3 Normal(Point3 parameter)
    {
        Point3 normal = Patch.Map(parameter).Normal(Side, Patch.Handedness());
        return normal.Length > 0 ? 1 / normal.Length * normal : default;
    }

    /// <summary>The number of a control point in the patch.</summary>
    public int Index(int a, int b) => origin + a * firstStride + b * secondStride;
}
