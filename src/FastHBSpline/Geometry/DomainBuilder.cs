namespace FastHBSpline.Geometry;

/// <summary>Checks a draft, completes its topology and makes a domain of it.</summary>
internal sealed class DomainBuilder(DomainDraft draft, double tolerance)
{
    /// <summary>What each side belongs to, as a message would name it.</summary>
    private readonly Dictionary<PatchSide, string> owners = [];

    /// <summary>
    /// With <paramref name="numberSides"/> the boundaries of a single patch are its sides, whatever the draft says.
    /// </summary>
    public Domain Build(bool numberSides)
    {
        if (draft.Patches.Count == 0) throw new InvalidInputException("a domain needs at least one patch.");
        for (int patch = 0; patch < draft.Patches.Count; patch++) CheckMap(patch, draft.Patches[patch], "");
        for (int k = 0; k < draft.Boundaries.Count; k++)
            foreach (var (side, line) in draft.Boundaries[k])
                Claim(side, Invariant($"boundary {k + 1}"), line);

        List<SideMatch> matches = draft.HasTopology ? Join(draft.Seams) : FindInterfaces();
        Patch[] welded = Welder.Weld(draft.Patches, matches);
        for (int patch = 0; patch < welded.Length; patch++)
            if (!welded[patch].ControlPoints.SequenceEqual(draft.Patches[patch].ControlPoints))
                CheckMap(patch, welded[patch], ", once its interfaces are closed");

        PatchInterface[] interfaces = [.. matches.ConvertAll(match => match.Interface)];
        bool bySide = draft.Patches.Count == 1 && (numberSides || draft.Boundaries.Count == 0);
        return new Domain(welded, interfaces, bySide ? SidesAsBoundaries(draft.Patches[0].Dimension, interfaces) : Boundaries());
    }

    private void CheckMap(int index, Patch patch, string when)
    {
        if (new JacobianSurvey(patch).Defect is { } defect)
            throw new InvalidInputException(Invariant($"patch {index + 1}{when}: {defect}"), line: draft.PatchLines[index]);
    }

    private List<SideMatch> FindInterfaces()
    {
        var finder = new InterfaceFinder(draft, tolerance);
        List<Seam> seams = finder.Find([.. owners.Keys]);
        List<SideMatch> matches = Join(seams);
        finder.RefusePartialContact();
        finder.RefuseSeparatePieces(seams);
        return matches;
    }

    private List<SideMatch> Join(List<Seam> seams)
    {
        var matches = new List<SideMatch>();
        foreach (Seam seam in seams)
        {
            string name = Invariant($"interface {matches.Count + 1}");
            SideNet first = Claim(seam.First, name, seam.Line), second = Claim(seam.Second, name, seam.Line);
            SideMatch match = seam.Orientation is { } stated
                ? new SideMatch(first, second, stated)
                : SideMatch.Best(first, second);
            if (match.Defect(tolerance) is { } defect)
            {
                string hint = SideMatch.Best(first, second).Defect(tolerance) is null
                    ? " They would fit in another orientation."
                    : "";
                throw new InvalidInputException($"{name}: {match.Interface} {defect}{hint}", line: seam.Line);
            }
            matches.Add(match);
        }
        return matches;
    }

    private SideNet Claim(PatchSide side, string owner, int? line)
    {
        int patches = draft.Patches.Count, sides = 2 * draft.Patches[0].Dimension;
        if (side.Patch < 1 || side.Patch > patches || side.Side < 1 || side.Side > sides)
            throw new InvalidInputException(
                Invariant($"{owner} names {side}, which does not exist: the patches are 1 to {patches}, the sides 1 to {sides}."),
                line: line);
        if (!owners.TryAdd(side, owner))
            throw new InvalidInputException($"{side} is named twice, in {owners[side]} and in {owner}.", line: line);
        return new SideNet(draft.Patches[side.PatchIndex], side);
    }

    public static IReadOnlyList<PatchSide>[] SidesAsBoundaries(int dimension, PatchInterface[] interfaces)
    {
        var boundaries = new IReadOnlyList<PatchSide>[2 * dimension];
        for (int k = 0; k < boundaries.Length; k++) boundaries[k] = [new PatchSide(1, k + 1)];
        foreach (PatchInterface joint in interfaces) boundaries[joint.First.Side - 1] = boundaries[joint.Second.Side - 1] = [];
        return boundaries;
    }

    /// <summary>The stated boundaries, then one for each outer side that they leave out.</summary>
    private IReadOnlyList<PatchSide>[] Boundaries()
    {
        var boundaries =
            draft.Boundaries.ConvertAll<IReadOnlyList<PatchSide>>(sides => [.. sides.ConvertAll(entry => entry.Side)]);
        for (int patch = 1; patch <= draft.Patches.Count; patch++)
            for (int side = 1; side <= 2 * draft.Patches[0].Dimension; side++)
                if (!owners.ContainsKey(new PatchSide(patch, side))) boundaries.Add([new PatchSide(patch, side)]);
        return [.. boundaries];
    }
}
