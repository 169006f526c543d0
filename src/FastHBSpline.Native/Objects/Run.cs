namespace FastHBSpline.Native;

/// <summary><c>fasthb_run</c>: a result, with the options that a saved run keeps beside it.</summary>
internal sealed record Run(AdaptiveResult Result, AdaptiveOptions Options);
