using FastHBSpline.Quadrature;

namespace FastHBSpline.Assembly;

/// <summary>One rank's part of a system.</summary>
/// <param name="Held">Flags the DOFs that get a row and a column, if they are free.</param>
/// <param name="Owns">Whether a block is this rank's. Each is exactly one rank's.</param>
/// <param name="SumOverRanks">Replaces an array by its sum over the ranks.</param>
internal sealed record RowSubset(bool[] Held, Predicate<Block> Owns, Action<double[]> SumOverRanks);
