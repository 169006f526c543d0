namespace FastHBSpline.Assembly;

/// <summary>One rank's part of a system, as a flag for each DOF.</summary>
/// <param name="Held">The DOFs that get a row and a column, if they are free.</param>
/// <param name="Loaded">Those of them whose load is wanted. The load of the others may be incomplete.</param>
internal sealed record RowSubset(bool[] Held, bool[] Loaded);
