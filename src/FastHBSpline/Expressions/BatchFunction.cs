namespace FastHBSpline;

/// <summary>
/// Fills <paramref name="values"/> with a function's values at many points. In 2D, <paramref name="z"/> holds zeros.
/// It may be called from several threads at once, and must not keep the spans.
/// </summary>
public delegate void BatchFunction(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, Span<double> values);
