namespace FastHBSpline.Cli.Results;

/// <summary>A number that the problem file asks for, or one sample of its points or its line.</summary>
internal sealed record QuantityRow(string Name, string Point, string Value, string Gradient)
{
    public static IReadOnlyList<Column<QuantityRow>> Columns(IEnumerable<QuantityResult> quantities)
    {
        Column<QuantityRow>[] columns =
        [
            new("quantity", row => row.Name, IsText: true),
            new("value", row => row.Value),
            new("at", row => row.Point, IsText: true),
            new("gradient", row => row.Gradient, IsText: true),
        ];
        return quantities.Any(quantity => quantity.Samples.Count > 0) ? columns : columns[..2];
    }

    public static IEnumerable<QuantityRow> Of(IEnumerable<QuantityResult> quantities) => quantities.SelectMany(quantity =>
        quantity.Value is { } value
            ? [new QuantityRow(quantity.Name, "", $"{value:g12}", "")]
            : quantity.Samples.Select(sample =>
                new QuantityRow(quantity.Name, Vector(sample.Point), $"{sample.Value:g12}", Vector(sample.Gradient))));

    private static string Vector(IEnumerable<double> components) =>
        $"({string.Join(", ", components.Select(value => $"{value:g8}"))})";
}
