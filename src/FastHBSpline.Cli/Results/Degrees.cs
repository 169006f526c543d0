namespace FastHBSpline.Cli.Results;

internal static class Degrees
{
    public static int Lowest(Space space) => Of(space).Min();

    /// <summary>The H¹ error falls at best like unknowns^(−p/d).</summary>
    public static double OptimalRate(Space space) => (double)Lowest(space) / space.Dimension;

    /// <summary>"3", or "2 × 3" where the directions differ.</summary>
    public static string Describe(Space space) =>
        Lowest(space) == Of(space).Max() ? $"{Lowest(space)}" : string.Join(" × ", Of(space));

    private static int[] Of(Space space)
    {
        PerDirection degree = space.Options.Degree;
        return space.Dimension == 2 ? [degree[0], degree[1]] : [degree[0], degree[1], degree[2]];
    }
}
