namespace FastHBSpline.Geometry;

/// <summary>The patches and boundaries of the built-in shapes, which <see cref="Domain"/> documents.</summary>
internal static class Shapes
{
    private static readonly double[] Linear = [0, 0, 1, 1], Quadratic = [0, 0, 0, 1, 1, 1];

    public static Patch Box(ReadOnlySpan<(double Min, double Max)> sides)
    {
        int d = sides.Length;
        Require(d is 2 or 3, "box", $"a box needs 2 or 3 ranges, not {d}.");
        double[] points = new double[d << d];
        for (int k = 0; k < d; k++)
        {
            var (min, max) = sides[k];
            if (!(min < max && min >= -1e30 && max <= 1e30 && max - min >= 1e-30))
                throw Error("box", $"the box needs finite min < max in {"xyz"[k]}, not [{min}, {max}].");
            for (int corner = 0; corner < 1 << d; corner++) points[corner * d + k] = (corner >> k & 1) == 0 ? min : max;
        }
        return d == 2 ? new Patch([1, 1], [Linear, Linear], points) : new Patch([1, 1, 1], [Linear, Linear, Linear], points);
    }

    public static Domain LShapeOfOnePatch() =>
        Single(new Patch([1, 1], [Linear, [0, 0, 0.5, 1, 1]], [-1, -1, 0, -1, -1, 1, 0, 0, 1, 1, 1, 0]));

    public static Domain LShapeOfSquares() => Domain.FromPatches(
        [Box([(-1, 0), (-1, 0)]), Box([(-1, 0), (0, 1)]), Box([(0, 1), (0, 1)])],
        [(new(1, 4), new(2, 3)), (new(2, 2), new(3, 1))],
        [[new(1, 2)], [new(3, 3)], [new(1, 3)], [new(1, 1), new(2, 1)], [new(2, 4), new(3, 4)], [new(3, 2)]]);

    public static Domain AnnulusSector(double inner, double outer, double degrees)
    {
        Require(inner >= 0 && inner < outer && outer <= 1e30, "outer_radius",
            $"the radii need 0 <= inner < outer, not {inner} and {outer}.");
        Require(degrees is > 0 and <= 360, "angle", $"the angle must be above 0 and at most 360 degrees, not {degrees}.");
        int arcs = (int)Math.Ceiling(degrees / 90);
        List<double> knots = [0], points = [], weights = [];
        for (int arc = 0; arc <= arcs; arc++) knots.AddRange(arc / (double)arcs, arc / (double)arcs);
        knots.Add(1);
        for (int j = 0; j <= 2 * arcs; j++)
        {
            var (x, y, weight) = ArcPoint(j, degrees / arcs);
            points.AddRange(inner * x, inner * y, outer * x, outer * y);
            weights.AddRange(weight, weight);
        }
        var patch = new Patch([1, 2], [Linear, knots], points, weights);
        return degrees < 360 ? Single(patch) : Domain.FromPatches([patch], [(new(1, 3), new(1, 4))]);
    }

    public static Domain Disc(double radius)
    {
        Require(radius is > 0 and <= 1e29, "radius", $"the radius must be positive and finite, not {radius}.");
        double w = Math.Sqrt(0.5), a = radius * w, b = radius / w;
        return Single(new Patch([2, 2], [Quadratic, Quadratic],
            [-a, -a, 0, -b, a, -a, -b, 0, 0, 0, b, 0, -a, a, 0, b, a, a], [1, w, 1, w, 1, w, 1, w, 1]));
    }

    public static Domain PlateWithHole(double radius, double size)
    {
        Require(radius > 0 && radius < size && size <= 1e30, "radius",
            $"the plate needs 0 < radius < size, not {radius} and {size}.");
        return Domain.FromPatches([Half(0), Half(2)], [(new(1, 4), new(2, 3))],
            [[new(1, 1), new(2, 1)], [new(1, 2)], [new(2, 2)], [new(1, 3)], [new(2, 4)]]);

        // Rays from the centre carry the control points of the hole out to the edge of the square.
        Patch Half(int first)
        {
            List<double> points = [], weights = [];
            for (int j = first; j <= first + 2; j++)
            {
                var (x, y, weight) = ArcPoint(j, 45);
                points.AddRange(radius * x, radius * y, size * (x / Math.Max(x, y)), size * (y / Math.Max(x, y)));
                weights.AddRange(weight, weight);
            }
            return new Patch([1, 2], [Linear, Quadratic], points, weights);
        }
    }

    public static Domain FicheraCorner()
    {
        List<Patch> cubes = [];
        List<(PatchSide, PatchSide)> interfaces = [];
        List<PatchSide>[] boundaries = [[], [], [], [], [], [], [], [], []];
        // Bit k of a cube's number says whether it lies above 0 in direction k; number 7 is the one that is missing.
        for (int cube = 0; cube < 7; cube++)
        {
            cubes.Add(Box([Range(cube & 1), Range(cube >> 1 & 1), Range(cube >> 2)]));
            for (int k = 0; k < 3; k++)
            {
                bool above = (cube >> k & 1) == 1;
                boundaries[2 * k + (above ? 1 : 0)].Add(PatchSide.Of(cube, k, above));
                if (above) continue;
                if ((cube | 1 << k) == 7) boundaries[6 + k].Add(PatchSide.Of(cube, k, upper: true));
                else interfaces.Add((PatchSide.Of(cube, k, upper: true), PatchSide.Of(cube | 1 << k, k, upper: false)));
            }
        }
        return Domain.FromPatches(cubes, interfaces, boundaries);

        static (double, double) Range(int above) => (above - 1, above);
    }

    public static Domain Extrude(Domain flat, double min, double max)
    {
        Require(flat.Dimension == 2, "extrude", $"only a 2D domain can be extruded.");
        Require(min < max && min >= -1e30 && max <= 1e30, "extrude", $"an extrusion needs finite min < max, not [{min}, {max}].");
        return Domain.FromPatches(
            flat.Patches.Select(Solid),
            flat.Interfaces.Select(joint => (joint.First, joint.Second)),
            [.. flat.Boundaries, Lid(5), Lid(6)],
            Domain.MaxTolerance);

        IEnumerable<PatchSide> Lid(int side) => flat.Patches.Select((_, index) => new PatchSide(index + 1, side));

        Patch Solid(Patch patch)
        {
            List<double> points = [];
            foreach (double z in (ReadOnlySpan<double>)[min, max])
                for (int i = 0; i < patch.Points.Length; i += 2)
                    points.AddRange(patch.Points[i], patch.Points[i + 1], z);
            return new Patch([.. patch.Degrees, 1], [.. patch.Knots, Linear], points,
                patch.Weights is { } w ? [.. w, .. w] : null);
        }
    }

    private static Domain Single(Patch patch) => Domain.FromPatches([patch], interfaces: []);

    /// <summary>
    /// Control point j of a chain of unit arcs of one angle: the even ones are on the circle, the odd ones where tangents meet.
    /// </summary>
    private static (double X, double Y, double Weight) ArcPoint(int j, double degrees)
    {
        double weight = j % 2 == 0 ? 1 : double.CosPi(degrees / 360);
        return (double.CosPi(j * degrees / 360) / weight, double.SinPi(j * degrees / 360) / weight, weight);
    }

    private static void Require(bool condition, string key, FormattableString cause)
    {
        if (!condition) throw Error(key, cause);
    }

    private static InvalidInputException Error(string key, FormattableString cause) =>
        new(Invariant(cause)) { Key = $"domain.{key}" };
}
