using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;
using FastHBSpline.Quadrature;
using FastHBSpline.Splines;

namespace FastHBSpline.Assembly;

/// <summary>The form Σ_d Stiffness_d ∂_d v ∂_d u + Mass v u on a patch, in its parameters, with constant coefficients.</summary>
internal sealed record SeparableForm(double[] Stiffness, double Mass);

/// <summary>
/// Stencils of a <see cref="SeparableForm"/> under exact quadrature. Each entry is a short sum of products of 1D integrals,
/// across levels too, so the matrix takes little longer to compute than to write.
/// </summary>
internal sealed unsafe class SeparableStencils(SeparableForm[] forms) : Stencils
{
    private const int Width = 3 * Simd.MaxLanes;

    private readonly Dictionary<(Axis, long), Integrals> known = [];
    private readonly List<Integrals>[] present = [[], [], []];
    private readonly AxisBasis basis = new(1);
    private readonly TwoScale relation = new();
    private readonly GaussRule?[] rules = new GaussRule?[SpaceOptions.MaxDegree + 1];

    public override void Begin(RowNeighbourhood neighbourhood)
    {
        for (int d = 0; d < 3; d++)
        {
            present[d].Clear();
            Interval rows = neighbourhood.Tile.Rows[d];
            Axis axis = neighbourhood.AxisAt(0, d);
            for (int place = 0; place < rows.Count; place++)
            {
                if (!known.TryGetValue((axis, rows.Start + place), out Integrals? integrals))
                {
                    basis.FillSpace(axis, axis.Support(rows), rules[axis.Degree] ??= GaussRule.Legendre(axis.Degree + 1));
                    known[(axis, rows.Start + place)] = integrals = Integrate(axis, axis.Support(rows).Start, rows.Start + place);
                }

                present[d].Add(integrals);
                for (int depth = 1; depth < neighbourhood.Depths; depth++)
                    integrals = integrals.Coarser ??= Restrict(neighbourhood, depth, d, place, integrals);
            }
        }
    }

    public override void Compute(RowNeighbourhood neighbourhood, RowPlace row, bool transposed)
    {
        SeparableForm form = forms[neighbourhood.Tile.Patch];
        Integrals? x = present[0][row.X], y = present[1][row.Y], z = present[2][row.Z];
        for (int depth = 0; depth < neighbourhood.Depths; depth++, x = x.Coarser!, y = y.Coarser!, z = z.Coarser!)
        {
            if (!neighbourhood[depth].HasColumns(row)) continue;
            double* stencil = Buffer(depth).Reserve(neighbourhood[depth].StencilSize(row));
            if (Simd.Use512) Multiply<Lanes512>(form, x, y, z, stencil);
            else Multiply<LanesNative>(form, x, y, z, stencil);
        }
    }

    [MethodImpl(Simd.Kernel)]
    private static void Multiply<TV>(SeparableForm form, Integrals x, Integrals y, Integrals z, double* stencil)
        where TV : struct, ILanes<TV>
    {
        nint stride = Simd.Pad(x.Count), height = y.Count;
        fixed (double* massX = x.Values, massY = y.Values, massZ = z.Values)
        {
            for (int i = 0; i < x.Count; i += TV.Count)
            {
                TV mass = TV.Load(massX + i), alongY = mass * TV.Broadcast(form.Stiffness[1]),
                    alongZ = mass * TV.Broadcast(form.Stiffness[2]);
                TV rest = (TV.Load(massX + Width + i) * TV.Broadcast(form.Stiffness[0])) + (mass * TV.Broadcast(form.Mass));
                double* target = stencil + i;
                for (int k = 0; k < z.Count; k++)
                {
                    TV withMassY = TV.MultiplyAdd(rest, TV.Broadcast(massZ[k]), alongZ * TV.Broadcast(massZ[Width + k]));
                    TV withStiffnessY = alongY * TV.Broadcast(massZ[k]);
                    for (nint j = 0; j < height; j++, target += stride)
                        TV.MultiplyAdd(withMassY, TV.Broadcast(massY[j]), withStiffnessY * TV.Broadcast(massY[Width + j]))
                            .Store(target);
                }
            }
        }
    }

    private Integrals Integrate(Axis axis, long firstCell, long function)
    {
        Interval support = axis.Support(Interval.Of(function)), partners = axis.FunctionsOn(support);
        var result = new Integrals(partners.Count);
        double[] weights = rules[axis.Degree]!.Weights;
        for (long cell = support.Start; cell < support.End; cell++)
        {
            long first = axis.FirstFunction(cell);
            for (int derivative = 0; derivative < 2; derivative++)
            {
                double* test = basis.Values((int)(cell - firstCell), derivative, (int)(function - first));
                for (int b = 0; b <= axis.Degree; b++)
                {
                    double* trial = basis.Values((int)(cell - firstCell), derivative, b);
                    double sum = 0;
                    for (int g = 0; g < weights.Length; g++) sum += weights[g] * (test[g] * trial[g]);
                    result.Values[(derivative * Width) + first + b - partners.Start] += sum * axis.Width(cell);
                }
            }
        }

        return result;
    }

    private Integrals Restrict(RowNeighbourhood neighbourhood, int depth, int direction, int place, Integrals fine)
    {
        Interval children = neighbourhood.Functions(depth - 1, direction, place),
            parents = neighbourhood.Functions(depth, direction, place);
        relation.Fill(neighbourhood.AxisAt(depth, direction), neighbourhood.AxisAt(depth - 1, direction),
            neighbourhood[depth - 1].Box[direction]);
        var result = new Integrals(parents.Count);
        for (int i = 0; i < parents.Count; i++)
        {
            for (int j = 0; j < children.Count; j++)
            {
                double c = relation[parents.Start + i, children.Start + j];
                result.Values[i] += c * fine.Values[j];
                result.Values[Width + i] += c * fine.Values[Width + j];
            }
        }

        return result;
    }

    /// <summary>
    /// ∫ β γ, and from <see cref="Width"/> on ∫ β′ γ′, for one B-spline β and each γ of some level that overlaps it.
    /// </summary>
    private sealed class Integrals(int count)
    {
        public int Count { get; } = count;

        public double[] Values { get; } = new double[2 * Width];

        /// <summary>The same for the next coarser level of γ.</summary>
        public Integrals? Coarser { get; set; }
    }
}
