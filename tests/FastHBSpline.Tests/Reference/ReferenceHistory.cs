using System.Globalization;
using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.Reference;

/// <summary>
/// The problems in <c>../shared/reference</c> and their histories, which were computed with GeoPDEs and its hierarchical
/// package, by Rafael Vázquez, Eduardo M. Garau and others.
/// </summary>
internal static class ReferenceHistory
{
    public static string[] Names { get; } =
    [
        .. from problem in new[] { "peak", "diagonal", "lshape", "singular", "ring", "cube" }
           from degree in "234"
           select $"{problem}-p{degree}",
        "general-2d", "general-3d", "thick-ring", "triadic", "mixed-degrees", "uniform", "ring-mixed", "standard-basis",
        "truncated-basis", "cells-admissible", "doerfler", "lshape-patches", "curved-patches", "fichera", "two-cubes",
    ];

    public static ProblemFile Problem(string name, params string[] settings) =>
        ProblemFile.Load(Prerequisites.Shared($"reference/{name}.toml"), settings);

    public static StepRecord[] Rows(string name) => [.. Table($"reference/{name}.csv").Select(row => new StepRecord
    {
        Step = (int)Number(row["step"]),
        Levels = (int)Number(row["levels"]),
        Cells = (long)Number(row["cells"]),
        Dofs = (int)Number(row["dofs"]),
        H1Error = row["h1_error"] == "" ? null : Number(row["h1_error"]),
        L2Error = row["l2_error"] == "" ? null : Number(row["l2_error"]),
        Estimator = Number(row["estimator"]),
        Marked = (int)Number(row["marked"]),
    })];

    /// <summary>The rows of a shared CSV file, by column name.</summary>
    public static IEnumerable<Dictionary<string, string>> Table(string path)
    {
        string[][] lines = [.. File.ReadLines(Prerequisites.Shared(path)).Select(line => line.Split(','))];
        return lines.Skip(1).Select(line => lines[0].Zip(line).ToDictionary());
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Counts must be equal; errors and the estimator have the tolerances of the reference's README.</summary>
    public static void AssertSame(StepRecord actual, StepRecord expected, bool direct)
    {
        (double relative, double absolute) = direct ? (1e-6, 1e-11) : (1e-4, 1e-8);
        Assert.That(Counts(actual), Is.EqualTo(Counts(expected)), "step, levels, cells, dofs, marked");
        AssertClose(actual.H1Error, expected.H1Error, "h1_error");
        AssertClose(actual.L2Error, expected.L2Error, "l2_error");
        AssertClose(actual.Estimator, expected.Estimator, "estimator");

        static long[] Counts(StepRecord row) => [row.Step, row.Levels, row.Cells, row.Dofs, row.Marked];

        void AssertClose(double? value, double? truth, string column) => Assert.That(
            value, truth is double known ? Is.EqualTo(known).Within(relative * known + absolute) : Is.Null,
            $"{column} in step {expected.Step}");
    }
}
