using FastHBSpline.Cli.Profiling;

namespace FastHBSpline.Cli.Report;

internal static class ProfileReport
{
    public static void Write(TextWriter writer, ProblemFile file, Profile profile)
    {
        var page = new HtmlPage(writer, $"FastHBSpline profile: {Path.GetFileName(file.Name)}");
        foreach (string warning in profile.Warnings) page.Element("p", warning, "warning");
        page.Include("profile.html");
        foreach ((string heading, Column<DegreeCost>[] columns) in profile.Tables()) page.Table(heading, columns, profile.Costs);
        page.Element("p", string.Join(' ', profile.Conclusions()));
        page.ProblemFile(file);
        page.Finish(profile.ToJson(), "profile.js");
    }
}
