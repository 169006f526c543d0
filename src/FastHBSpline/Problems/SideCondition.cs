namespace FastHBSpline.Problems;

/// <summary>The condition on one outer side of one patch. Its datum is g = Value + Flux·n.</summary>
/// <param name="Side">The side.</param>
/// <param name="Kind">What is prescribed.</param>
/// <param name="Value">The part of g that does not depend on the normal.</param>
/// <param name="Alpha">α, on a Robin side.</param>
/// <param name="Flux">A∇u, on a Neumann or Robin side whose datum follows from the exact solution.</param>
/// <param name="FromExact">Whether the datum follows from the exact solution.</param>
internal sealed record SideCondition(PatchSide Side, BoundaryKind Kind, Field Value, Field? Alpha, Field[]? Flux, bool FromExact);
