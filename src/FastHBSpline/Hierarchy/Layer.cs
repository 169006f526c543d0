namespace FastHBSpline.Hierarchy;

/// <summary>What a hierarchical space holds on level l of one patch.</summary>
/// <param name="Grid">All cells and B-splines of the level.</param>
/// <param name="Region">The cells of Ω_l.</param>
/// <param name="Split">Those that lie in Ω_{l+1}.</param>
/// <param name="Reach">The B-splines that do not vanish on Ω_l. Work on the level's cells is done in these.</param>
/// <param name="Present">The B-splines that the basis took in: the active ones, and those removed again.</param>
/// <param name="Removed">The present B-splines whose support lies in Ω_{l+1}.</param>
internal sealed record Layer(Grid Grid, IndexSet Region, IndexSet Split, IndexSet Reach, IndexSet Present, IndexSet Removed)
{
    public IndexSet ActiveCells { get; } = Region.Except(Split);

    public IndexSet ActiveFunctions { get; } = Present.Except(Removed);
}
