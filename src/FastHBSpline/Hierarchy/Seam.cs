using FastHBSpline.Numerics;

namespace FastHBSpline.Hierarchy;

/// <summary>One way across an interface: it carries indices of cells or functions from one patch's side to the other's.</summary>
/// <param name="From">The side that it leaves.</param>
/// <param name="To">The side that it reaches.</param>
/// <param name="Directions">Direction d of the first patch is <c>Directions[d]</c> of the second.</param>
/// <param name="Reversed">Whether direction d of the first patch runs against its counterpart.</param>
/// <param name="IsForward">True for just one of an interface's two seams.</param>
internal sealed record Seam(PatchSide From, PatchSide To, int[] Directions, bool[] Reversed, bool IsForward)
{
    /// <summary>Both ways across each interface.</summary>
    public static Seam[] Of(Domain domain)
    {
        var seams = new List<Seam>();
        foreach (PatchInterface joint in domain.Interfaces)
        {
            int[] forward = [0, 1, 2], backward = [0, 1, 2];
            bool[] reversed = new bool[3], reversedBack = new bool[3];
            for (int d = 0; d < domain.Dimension; d++)
            {
                (forward[d], backward[joint.DirectionMap[d]]) = (joint.DirectionMap[d], d);
                reversed[d] = reversedBack[forward[d]] = joint.Reversed[d];
            }

            seams.Add(new Seam(joint.First, joint.Second, forward, reversed, true));
            seams.Add(new Seam(joint.Second, joint.First, backward, reversedBack, false));
        }

        return [.. seams];
    }

    /// <summary>The counterpart of a box on the first side, among <paramref name="all"/> indices of the second patch.</summary>
    public IndexBox Carry(IndexBox box, IndexBox all)
    {
        IndexBox image = Grid.Side(all, To.Direction, To.IsUpper);
        for (int d = 0; d < 3; d++)
        {
            long end = all[Directions[d]].End;
            if (d != From.Direction)
                image = image.With(Directions[d], Reversed[d] ? new Interval(end - box[d].End, end - box[d].Start) : box[d]);
        }

        return image;
    }

    /// <summary>The counterparts of a set's members on the first side.</summary>
    public IndexSet Carry(IndexSet set, IndexBox allFrom, IndexBox allTo)
    {
        var runs = new List<Run>();
        foreach ((Run run, _) in set.Within(Grid.Side(allFrom, From.Direction, From.IsUpper)))
        {
            IndexBox image = Carry(run.Box, allTo);
            for (long k = image.Z.Start; k < image.Z.End; k++)
                for (long j = image.Y.Start; j < image.Y.End; j++) runs.Add(new Run(k, j, image.X.Start, image.X.End));
        }

        return IndexSet.Of(runs);
    }

    /// <summary>Adds to the sets of functions, one for each patch, every function that is identified with a member.</summary>
    public static IndexSet[] Spread(IndexSet[] functions, Grid[] grids, Seam[] seams)
    {
        // A function on an edge or a vertex reaches some of its patches only by way of others.
        IndexSet[] all = [.. functions], fresh = functions;
        while (seams.Length > 0 && Array.Exists(fresh, set => !set.IsEmpty))
        {
            IndexSet[] found = Array.ConvertAll(all, _ => IndexSet.Empty);
            foreach (Seam seam in seams)
            {
                (int from, int to) = (seam.From.PatchIndex, seam.To.PatchIndex);
                found[to] = found[to].Union(
                    seam.Carry(fresh[from], grids[from].AllFunctions, grids[to].AllFunctions).Except(all[to]));
            }

            for (int patch = 0; patch < all.Length; patch++) all[patch] = all[patch].Union(found[patch]);
            fresh = found;
        }

        return all;
    }
}
