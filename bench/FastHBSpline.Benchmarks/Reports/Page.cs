using System.Runtime.InteropServices;
using System.Text;
using FastHBSpline.Numerics;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace FastHBSpline.Benchmarks.Reports;

/// <summary>A Markdown page of perf-reports/. It is echoed as it grows, and written at the end.</summary>
internal sealed class Page(string folder, string name)
{
    private static readonly string[] Colours = ["#0072B2", "#D55E00", "#009E73", "#CC79A7"];

    private readonly StringBuilder text = new();

    public static string Machine
    {
        get
        {
            IEnumerable<string> cpu = File.Exists("/proc/cpuinfo") ? File.ReadLines("/proc/cpuinfo") : [];
            string model = cpu.FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':')[1]
                ?? RuntimeInformation.ProcessArchitecture.ToString();
            int bits = 64 * (Simd.Use512 ? Lanes512.Count : LanesNative.Count);
            return $"{model.Trim()}, {Environment.ProcessorCount} cores, {bits}-bit vectors, " +
                $"{RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}";
        }
    }

    /// <summary>A figure beside its target, in bold if it misses.</summary>
    public static string AtMost(double value, double target) =>
        value <= target ? $"{value:0.00} (≤ {target})" : $"**{value:0.00} (missed: {target})**";

    public static string AtLeast(double value, double target, string format = "#,0") =>
        value >= target ? $"{value.ToString(format, null)} (≥ {target:#,0.##})"
            : $"**{value.ToString(format, null)} (missed: {target:#,0.##})**";

    public void Paragraph(string lines) => Add((text.Length > 0 ? "\n" : "") + lines);

    public void Table(params string[] headings)
    {
        Add("");
        Row(headings);
        Add(string.Concat(headings.Select(_ => "|---")) + "|");
    }

    public void Row(params object?[] cells) => Add($"| {string.Join(" | ", cells)} |");

    /// <summary>Lines against the degree, on a logarithmic axis. A line named "A, B" is dashed, in the colour of A.</summary>
    public void Plot(string file, string quantity, IEnumerable<(string Name, int Degree, double Value)> points)
    {
        // The margins are fixed and the names padded, because the SVG exporter can only guess the width of text.
        var model = new PlotModel { Background = OxyColors.White, DefaultFont = "sans-serif", PlotMargins = new(64, 4, 0, 44) };
        model.Axes.Add(new LinearAxis { Position = AxisPosition.Bottom, Title = "degree", MajorStep = 1, MinorStep = 1 });
        model.Axes.Add(new LogarithmicAxis { Title = quantity, MajorGridlineStyle = LineStyle.Dot, AxisTitleDistance = 16 });
        foreach (Axis axis in model.Axes) axis.MinimumPadding = axis.MaximumPadding = 0.05;
        model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendLineSpacing = 8,
            LegendSymbolLength = 32,
        });
        List<string> families = [];
        foreach (var line in points.GroupBy(point => point.Name))
        {
            string family = line.Key.Split(',')[0];
            if (!families.Contains(family)) families.Add(family);
            OxyColor colour = OxyColor.Parse(Colours[families.IndexOf(family) % Colours.Length]);
            var series = new LineSeries { Color = colour, MarkerFill = colour, MarkerType = MarkerType.Circle };
            series.Title = line.Key.PadRight(2 * line.Key.Length, '\u00A0');
            if (family != line.Key) series.LineStyle = LineStyle.Dash;
            series.Points.AddRange(line.Select(point => new DataPoint(point.Degree, point.Value)));
            model.Series.Add(series);
        }

        Save(file, SvgExporter.ExportToString(model, 720, 340, isDocument: true) + "\n");
        Paragraph($"![{quantity} against the degree]({file})");
    }

    public void Write() => Save(name, text.ToString());

    private void Save(string file, string contents) =>
        File.WriteAllText(Path.Combine(Directory.CreateDirectory(folder).FullName, file), contents);

    private void Add(string line)
    {
        Console.WriteLine(line);
        text.Append(line).Append('\n');
    }
}
