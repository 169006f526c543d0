using System.Net;
using System.Text.Json.Nodes;

namespace FastHBSpline.Cli.Report;

/// <summary>
/// Writes one self-contained page. All text passes through <see cref="Element"/> or JSON, so it cannot become markup.
/// </summary>
internal sealed class HtmlPage
{
    private readonly TextWriter writer;

    public HtmlPage(TextWriter writer, string title)
    {
        this.writer = writer;
        writer.WriteLine($"""
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:">
            <style>{ReadResource("page.css")}</style>
            """);
        Element("title", title);
        Element("h1", title);
    }

    public void Element(string tag, string text, string? cssClass = null) =>
        writer.Write($"<{tag}{(cssClass is null ? "" : $" class=\"{cssClass}\"")}>{WebUtility.HtmlEncode(text)}</{tag}>");

    public void Include(string resource) => writer.WriteLine(ReadResource(resource));

    public void Facts(IEnumerable<(string Name, string Value)> facts) => Inside("dl", () =>
    {
        foreach ((string name, string value) in facts)
        {
            Inside("div", () =>
            {
                Element("dt", name);
                Element("dd", value);
            });
        }
    });

    public void Table<T>(string heading, IReadOnlyList<Column<T>> columns, IEnumerable<T> rows)
    {
        Element("h2", heading);
        writer.Write("<div class=\"scroll\"><table>");
        Inside("thead", () => Row("th", columns.Select(column => column.Heading)));
        foreach (T row in rows) Row("td", columns.Select(column => column.Format(row)));
        writer.WriteLine("</table></div>");
    }

    public void ProblemFile(ProblemFile file)
    {
        Element("h2", "Problem file");
        Element("pre", file.Text);
        if (file.Settings.Count == 0) return;
        Element("p", "With these keys set on the command line:");
        Element("pre", string.Join('\n', file.Settings));
    }

    /// <summary>
    /// Ends the page with its data and the scripts that draw it. The default JSON encoder escapes angle brackets.
    /// </summary>
    public void Finish(JsonObject data, params string[] scripts)
    {
        writer.WriteLine($"<script type=\"application/json\" id=\"data\">{data.ToJsonString()}</script>");
        foreach (string script in (string[])["plotly.js", "charts.js", .. scripts]) Inside("script", () => Include(script));
        writer.WriteLine("</html>");
    }

    private static string ReadResource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private void Row(string tag, IEnumerable<string> cells) => Inside("tr", () =>
    {
        foreach (string cell in cells) Element(tag, cell);
    });

    private void Inside(string tag, Action content)
    {
        writer.Write($"<{tag}>");
        content();
        writer.WriteLine($"</{tag}>");
    }
}
