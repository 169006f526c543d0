namespace FastHBSpline;

/// <summary>Which functions of the levels make up the hierarchical basis.</summary>
public enum Basis
{
    /// <summary>Buffa and Garau's: a function whose support is refined gives way to its children.</summary>
    Simplified,

    /// <summary>Kraft's: every function whose support lies in its level's region and not in the next one's.</summary>
    Standard,

    /// <summary>The standard basis, truncated (THB) so that it sums to one.</summary>
    Truncated,
}

/// <summary>The B-splines of level 0, and how finer levels follow from them.</summary>
public sealed record SpaceOptions
{
    internal const int MaxDegree = 8;
    internal const int MaxSplit = 16;
    internal const int MaxQuadrature = 24;

    /// <summary>The degree, from 1 to 8.</summary>
    public PerDirection Degree { get; init; } = 2;

    /// <summary>The cells of level 0 in each knot span of the geometry.</summary>
    public PerDirection Cells { get; init; } = 2;

    /// <summary>The continuous derivatives at a new knot; by default, the degree less one.</summary>
    public PerDirection? Regularity { get; init; }

    /// <summary>Into how many parts refinement cuts a cell.</summary>
    public PerDirection Split { get; init; } = 2;

    /// <summary>The Gauss points of a cell; by default, the degree plus one.</summary>
    public PerDirection? Quadrature { get; init; }

    /// <summary>The hierarchical basis.</summary>
    public Basis Basis { get; init; } = Basis.Simplified;

    internal int HighestDegree => Math.Max(Degree[0], Math.Max(Degree[1], Degree[2]));

    internal int RegularityAlong(int direction) => Regularity?[direction] ?? Degree[direction] - 1;

    internal int PointsAlong(int direction) => Quadrature?[direction] ?? Degree[direction] + 1;

    internal void Validate(int dimension)
    {
        Check("degree", Degree, _ => (1, MaxDegree));
        Check("cells", Cells, _ => (1, int.MaxValue));
        Check("regularity", Regularity, d => (0, Degree[d] - 1));
        Check("split", Split, _ => (2, MaxSplit));
        Check("quadrature", Quadrature, _ => (1, MaxQuadrature));
        if (!Enum.IsDefined(Basis))
            throw new InvalidInputException("basis must be simplified, standard or truncated.") { Key = "space.basis" };

        void Check(string name, PerDirection? given, Func<int, (int Min, int Max)> range)
        {
            if (given is not { } value) return;
            if (value.Count != 1 && value.Count != dimension)
                throw new InvalidInputException(Invariant(
                    $"{name} has {value.Count} numbers, but the domain has {dimension} directions."))
                { Key = "space." + name };
            for (int d = 0; d < dimension; d++)
            {
                (int min, int max) = range(d);
                string allowed = max == int.MaxValue ? Invariant($"at least {min}") : Invariant($"from {min} to {max}");
                if (value[d] < min || value[d] > max)
                    throw new InvalidInputException(
                        Invariant($"{name} must be {allowed}, not {value[d]}."))
                    { Key = "space." + name };
            }
        }
    }
}
