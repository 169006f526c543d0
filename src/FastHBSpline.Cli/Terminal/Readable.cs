namespace FastHBSpline.Cli.Terminal;

/// <summary>Numbers rounded for people. Files and JSON get every digit instead.</summary>
internal static class Readable
{
    private const string Missing = "-";

    public static string Count(long count) => $"{count:N0}";

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Scientific(double? value) => value is null ? Missing : $"{value:0.000e+00}";

    public static string Ratio(double? value) => value switch
    {
        null => Missing,
        >= 1e4 or <= -1e3 => $"{value:0.0e+00}",
        _ => $"{value:0.00}",
    };

    public static string Duration(double? seconds) => seconds switch
    {
        null => Missing,
        < 1e-6 => $"{ThreeDigits(seconds.Value * 1e9)} ns",
        < 1e-3 => $"{ThreeDigits(seconds.Value * 1e6)} µs",
        < 1 => $"{ThreeDigits(seconds.Value * 1e3)} ms",
        _ => $"{ThreeDigits(seconds.Value)} s",
    };

    public static string Bytes(double bytes) => bytes < 1e9 ? $"{ThreeDigits(bytes / 1e6)} MB" : $"{ThreeDigits(bytes / 1e9)} GB";

    private static string ThreeDigits(double value) => value < 10 ? $"{value:0.00}" : value < 100 ? $"{value:0.0}" : $"{value:0}";
}
