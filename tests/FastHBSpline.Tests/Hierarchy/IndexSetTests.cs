using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;

namespace FastHBSpline.Tests.Hierarchy;

/// <summary>Sets of runs against plain lists of indices, beyond the range of 32 bits.</summary>
public class IndexSetTests
{
    private const long Far = 1L << 36;

    [Test]
    public void SetOperationsAgreeWithLists([Range(1, 20)] int seed)
    {
        var random = new Random(seed);
        (IndexSet a, IndexSet b) = (RandomSet(random), RandomSet(random));
        var box = IndexBox.From(_ => new Interval(Far + random.Next(3), Far + random.Next(3, 9)));
        using (Assert.EnterMultipleScope())
        {
            Assert.That(Members(a.Union(b)), Is.EqualTo(Members(a).Union(Members(b)).Order()));
            Assert.That(Members(a.Except(b)), Is.EqualTo(Members(a).Except(Members(b))));
            Assert.That(Members(a.Intersect(b)), Is.EqualTo(Members(a).Intersect(Members(b))));
            Assert.That(Members(a.Intersect(box)), Is.EqualTo(Members(a).Intersect(Members(box))));
            Assert.That(Members(a).Select(n => a.OrdinalOf(n.I, n.J, n.K)), Is.EqualTo(Enumerable.Range(0, a.Count)));
            Assert.That(Members(b.Except(a)).Select(n => a.OrdinalOf(n.I, n.J, n.K)), Is.All.EqualTo(-1));
        }
    }

    [Test]
    public void AnImageIsTheUnionOfItsMembersImages([Range(1, 20)] int seed)
    {
        IndexSet set = RandomSet(new Random(seed));
        var expected = Members(set)
            .SelectMany(n => Members(IndexBox.From(d => Map(d, IndexBox.Of(n.I, n.J, n.K)[d])))).Distinct().Order();
        Assert.That(Members(set.Image(Map)), Is.EqualTo(expected));

        // Children, parents and a dilation, along the directions in turn.
        Interval Map(int direction, Interval range) => ((direction + seed) % 3) switch
        {
            0 => new Interval(2 * range.Start, (2 * range.End) + 1),
            1 => new Interval(range.Start / 3, (range.Last / 3) + 1),
            _ => new Interval(range.Start - 1, range.End + 1),
        };
    }

    private static IndexSet RandomSet(Random random) => IndexSet.Of([.. Enumerable.Range(0, 40).Select(_ =>
    {
        long start = Far + random.Next(12);
        return new Run(Far + random.Next(7), Far + random.Next(7), start, start + random.Next(1, 5));
    })]);

    private static List<(long K, long J, long I)> Members(IndexSet set) =>
        [.. set.Runs.ToArray().SelectMany(run => Members(run.Box))];

    private static IEnumerable<(long K, long J, long I)> Members(IndexBox box)
    {
        for (long k = box.Z.Start; k < box.Z.End; k++)
            for (long j = box.Y.Start; j < box.Y.End; j++)
                for (long i = box.X.Start; i < box.X.End; i++) yield return (k, j, i);
    }
}
