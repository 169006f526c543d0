using System.Runtime.InteropServices;

namespace FastHBSpline.Tests.Properties;

/// <summary>Equality bit for bit.</summary>
internal static class BitAssert
{
    public static void Same(LinearSystem actual, LinearSystem expected)
    {
        Same(actual.RowDofs, expected.RowDofs, "row DOFs");
        Same(actual.Matrix.RowStarts, expected.Matrix.RowStarts, "row starts");
        Same(actual.Matrix.Columns, expected.Matrix.Columns, "columns");
        Same(actual.Matrix.Values, expected.Matrix.Values, "entries");
        Same(actual.Load, expected.Load, "loads");
    }

    public static void Same(ErrorEstimate actual, ErrorEstimate expected)
    {
        Same(actual.Indicators, expected.Indicators, "indicators");
        Same(actual.CellIndicators, expected.CellIndicators, "cell indicators");
        Assert.That((actual.Total, actual.H1Error, actual.L2Error),
            Is.EqualTo((expected.Total, expected.H1Error, expected.L2Error)));
    }

    public static void Same<T>(ReadOnlyMemory<T> actual, ReadOnlyMemory<T> expected, string what)
        where T : unmanaged =>
        Assert.That(MemoryMarshal.AsBytes(actual.Span).SequenceEqual(MemoryMarshal.AsBytes(expected.Span)),
            $"The {what} differ.");
}
