namespace FastHBSpline.Tests.Oracle;

/// <summary>The functions of a space that do not vanish on one active cell.</summary>
internal sealed class CellBasis
{
    /// <summary>For each B-spline on the cell, the functions that it is part of, as positions in <see cref="Dofs"/>.</summary>
    private readonly (int Function, double Coefficient)[][] terms;

    public CellBasis(ScalarSpace space, Place cell)
    {
        var expansions = space.Grids.SplinesOn(cell).Select(space.Expansion).ToArray();
        Dofs = [.. expansions.SelectMany(expansion => expansion.Keys).Distinct().Order()];
        terms = [.. expansions.Select(
            expansion => expansion.Select(term => (Array.BinarySearch(Dofs, term.Key), term.Value)).ToArray())];
    }

    public int[] Dofs { get; }

    /// <summary>The value and the physical gradient of each function.</summary>
    public (double Value, Vec Gradient)[] Evaluate(Sample point)
    {
        var functions = new (double Value, Vec Gradient)[Dofs.Length];
        for (int n = 0; n < terms.Length; n++)
        {
            Vec gradient = point.PushForward * point.Splines[n].Gradient;
            foreach (var (function, coefficient) in terms[n])
            {
                functions[function].Value += coefficient * point.Splines[n].Value;
                functions[function].Gradient += coefficient * gradient;
            }
        }

        return functions;
    }

    /// <summary>A function of the space, written in the B-splines on the cell.</summary>
    public double[] Restrict(double[] coefficients) =>
        [.. terms.Select(row => row.Sum(term => term.Coefficient * coefficients[Dofs[term.Function]]))];
}
