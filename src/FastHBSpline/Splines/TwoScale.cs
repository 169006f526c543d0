using FastHBSpline.Numerics;

namespace FastHBSpline.Splines;

/// <summary>The two-scale relation for a range of fine functions in one direction. One worker fills it again and again.</summary>
internal sealed unsafe class TwoScale
{
    private readonly Scratch<long> firstParents = new();
    private readonly Scratch<double> coefficients = new();
    private Axis? axis;
    private Interval children;
    private int order;

    /// <summary>c(parent, child), which is zero if the one is no parent of the other.</summary>
    public double this[long parent, long child]
    {
        get
        {
            long row = child - children.Start, a = parent - firstParents.Pointer[row];
            return (ulong)a < (ulong)order ? coefficients.Pointer[(row * order) + a] : 0;
        }
    }

    public void Fill(Axis coarse, Axis fine, Interval range)
    {
        if (axis == fine && children == range) return;
        (axis, children, order) = (fine, range, coarse.Degree + 1);
        long* first = firstParents.Reserve(range.Count);
        Span<double> all = coefficients.Span(range.Count * order);
        for (int j = 0; j < range.Count; j++) first[j] = coarse.Parents(range.Start + j, fine, all.Slice(j * order, order));
    }

    /// <summary>The parents of one of the fine functions.</summary>
    public Interval ParentsOf(long child)
    {
        long row = child - children.Start;
        double* c = coefficients.Pointer + (row * order);
        int first = 0, end = order;
        while (c[first] == 0) first++;
        while (c[end - 1] == 0) end--;
        return new Interval(first, end).Shift(firstParents.Pointer[row]);
    }

    /// <summary>The matrix that writes a combination of <paramref name="parents"/> in the fine functions.</summary>
    public void Prolongation(Interval parents, BandMatrix matrix)
    {
        matrix.Reset(children.Count, parents.Count);
        for (int j = 0; j < children.Count; j++)
        {
            Interval range = ParentsOf(children.Start + j).Intersect(parents).Shift(-parents.Start);
            matrix.SetRange(j, (int)range.Start, (int)range.End);
        }

        matrix.Pack();
        for (int j = 0; j < children.Count; j++)
        {
            Interval range = ParentsOf(children.Start + j).Intersect(parents);
            for (long i = range.Start; i < range.End; i++) matrix[j, (int)(i - parents.Start)] = this[i, children.Start + j];
        }
    }

    /// <summary>Its transpose, which carries integrals against some of the fine functions to their parents.</summary>
    public void Restriction(Interval parents, Interval among, BandMatrix matrix)
    {
        matrix.Reset(parents.Count, among.Count);
        Span<Interval> ranges = stackalloc Interval[parents.Count];
        for (int i = 0; i < parents.Count; i++)
        {
            ranges[i] = ChildrenOf(parents.Start + i, among).Shift(-among.Start);
            matrix.SetRange(i, (int)ranges[i].Start, (int)ranges[i].End);
        }

        matrix.Pack();
        for (int i = 0; i < parents.Count; i++)
            for (int j = (int)ranges[i].Start; j < ranges[i].End; j++) matrix[i, j] = this[parents.Start + i, among.Start + j];
    }

    /// <summary>A parent's children among some of the fine functions.</summary>
    public Interval ChildrenOf(long parent, Interval among)
    {
        long start = among.Start, end = among.End;
        while (start < end && this[parent, start] == 0) start++;
        while (end > start && this[parent, end - 1] == 0) end--;
        return new Interval(start, end);
    }
}
