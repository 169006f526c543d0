using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Quadrature;

/// <summary>A patch's map on one plane of a block's points: position, Jacobian, its inverse and the second derivatives.</summary>
internal sealed class BlockMap
{
    private static readonly double[] TrivialKnots = [0, 1];

    private readonly PointAlgebra algebra;
    private readonly AxisBasis[] basis = [new(0), new(1), new(2)];
    private readonly TensorSpline[] components;
    private readonly Channel[] relative = new Channel[3], jacobian = new Channel[9], inverse = new Channel[9],
        weightSlopes = new Channel[3];
    private Channel inverseWeight;
    private MapData? data;
    private int plane, dimension;
    private bool hasPosition;

    public BlockMap(PointAlgebra algebra)
    {
        this.algebra = algebra;
        components = [new(basis), new(basis), new(basis), new(basis)];
    }

    public MapData Data => data ?? throw new InvalidOperationException("No block has begun.");

    /// <summary>|det J|, where the map does not fold; else it is not positive.</summary>
    public Channel Volume { get; private set; }

    private bool IsRational => Data.Patch.Weights is not null;

    /// <summary>∂x_m/∂ξ_a.</summary>
    public Channel Jacobian(int a, int m) => jacobian[(3 * a) + m];

    /// <summary>∂ξ_a/∂x_m.</summary>
    public Channel Inverse(int a, int m) => inverse[(3 * a) + m];

    /// <summary>Σ_m ∂ξ_a/∂x_m v_m: a physical vector's component along parameter a.</summary>
    public Channel PullBack(int a, ReadOnlySpan<Channel> vector) =>
        algebra.Sum(Inverse(a, 0) * vector[0], Inverse(a, 1) * vector[1], Inverse(a, 2) * vector[2]);

    /// <summary>The physical gradient's component m, from the derivatives in the parameters.</summary>
    public Channel Gradient(int m, ReadOnlySpan<Channel> slopes) =>
        algebra.Sum(Inverse(0, m) * slopes[0], Inverse(1, m) * slopes[1], Inverse(2, m) * slopes[2]);

    public void Begin(MapData map, Grid grid, IndexBox cells, GaussRule[] rules)
    {
        Patch patch = map.Patch;
        (data, dimension) = (map, patch.Dimension);
        for (int d = 0; d < 3; d++)
        {
            (double[] knots, int degree) = d < dimension ? (patch.Knots[d], patch.Degrees[d]) : (TrivialKnots, 0);
            basis[d].FillMap(knots, degree, grid[d], cells[d], rules[d]);
        }

        IndexBox box = components[0].Functions;
        for (int c = 0; c < map.Components.Length; c++)
        {
            Span<double> local = components[c].Begin();
            for (long k = box.Z.Start; k < box.Z.End; k++)
                for (long j = box.Y.Start; j < box.Y.End; j++)
                    map.Components[c].AsSpan((int)(box.X.Start + (patch.Counts[0] * (j + (patch.Counts[1] * k)))), box.X.Count)
                        .CopyTo(local[box.Offset(box.X.Start, j, k)..]);
        }

        for (int n = 0; n < 9; n++) jacobian[n] = map.Jacobian?[n] ?? (n == 8 ? 1 : 0);
        if (map.Jacobian is not null) Invert();
    }

    public void Enter(int index)
    {
        (plane, hasPosition) = (index, false);
        if (Data.Jacobian is not null) return;
        if (IsRational)
        {
            inverseWeight = algebra.Reciprocal(Spline(dimension, default));
            for (int a = 0; a < dimension; a++) weightSlopes[a] = Spline(dimension, Derivative.Along(a));
        }

        // The quotient rule for x = N / w: x_a = (N_a - x w_a) / w.
        for (int a = 0; a < dimension; a++)
        {
            for (int m = 0; m < dimension; m++)
            {
                Channel slope = Spline(m, Derivative.Along(a));
                jacobian[(3 * a) + m] = IsRational ? Unweight(algebra.Sum(slope, -Relative(m) * weightSlopes[a])) : slope;
            }
        }

        if (dimension == 3) Volume = Data.Handedness * Inverse3.Of(algebra, jacobian, inverse);
        else Invert();
    }

    /// <summary>The coordinate x_m.</summary>
    public Channel Position(int m) => algebra.Sum(Relative(m), (Channel)Data.Origin[m]);

    /// <summary>∂²x_m/∂ξ_a∂ξ_b for each m.</summary>
    public void SecondDerivative(int a, int b, Span<Channel> result)
    {
        result.Clear();
        if (Data.Jacobian is not null) return;
        Channel weightCurvature = IsRational ? Spline(dimension, Derivative.Along(a, b)) : 0;
        for (int m = 0; m < dimension; m++)
        {
            result[m] = Spline(m, Derivative.Along(a, b));
            if (!IsRational) continue;
            result[m] = Unweight(algebra.Sum(
                result[m], -Jacobian(a, m) * weightSlopes[b], -Jacobian(b, m) * weightSlopes[a], -Relative(m) * weightCurvature));
        }
    }

    private Channel Spline(int component, Derivative derivative) => components[component].At(plane, derivative, algebra);

    private Channel Unweight(Channel numerator) => algebra.Sum(numerator * inverseWeight);

    private Channel Relative(int m)
    {
        if (!hasPosition)
        {
            hasPosition = true;
            for (int n = 0; n < 3; n++)
                relative[n] = n >= dimension ? 0 : IsRational ? Unweight(Spline(n, default)) : Spline(n, default);
        }

        return relative[m];
    }

    // Row a of the inverse is the cross product of the other two tangents, over the determinant.
    private void Invert()
    {
        for (int a = 0; a < 3; a++)
        {
            for (int m = 0; m < 3; m++)
            {
                int b = (a + 1) % 3, c = (a + 2) % 3, n = (m + 1) % 3, o = (m + 2) % 3;
                inverse[(3 * a) + m] = a == 2 && m == 2 && dimension == 2 ? 0
                    : algebra.Sum(Jacobian(b, n) * Jacobian(c, o), -Jacobian(b, o) * Jacobian(c, n));
            }
        }

        Channel determinant = PullBack(0, jacobian), reciprocal = algebra.Reciprocal(determinant);
        Volume = Data.Handedness * determinant;
        foreach (ref Channel entry in inverse.AsSpan()) entry = algebra.Sum(entry * reciprocal);
    }
}
