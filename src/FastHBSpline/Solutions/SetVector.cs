using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;

namespace FastHBSpline.Solutions;

/// <summary>A number for each member of a set, and zero elsewhere.</summary>
internal sealed class SetVector(IndexSet set)
{
    public IndexSet Set { get; } = set;

    public double[] Values { get; } = new double[set.Count];

    /// <summary>Copies the numbers into a dense array over a box. Returns whether any of them is not zero.</summary>
    public bool Read(IndexBox box, Span<double> dense)
    {
        dense.Clear();
        bool any = false;
        foreach ((Run run, int ordinal) in Set.Within(box))
        {
            Span<double> target = dense.Slice(box.Offset(run.Start, run.J, run.K), run.Along.Count);
            for (int i = 0; i < target.Length; i++) any |= (target[i] = Values[ordinal + i]) != 0;
        }

        return any;
    }

    /// <summary>Adds a dense array over a box to the members.</summary>
    public void Add(IndexBox box, ReadOnlySpan<double> dense)
    {
        foreach ((Run run, int ordinal) in Set.Within(box))
        {
            ReadOnlySpan<double> source = dense.Slice(box.Offset(run.Start, run.J, run.K), run.Along.Count);
            for (int i = 0; i < source.Length; i++) Values[ordinal + i] += source[i];
        }
    }

    /// <summary>Sets the numbers of a subset to zero.</summary>
    public void Clear(IndexSet subset)
    {
        foreach (Run run in subset.Runs) Slice(run).Clear();
    }

    /// <summary>Adds to each numbered function its entry of a global vector.</summary>
    public void AddFrom(NumberedFunctions functions, ReadOnlySpan<double> global)
    {
        int own = functions.First, shared = 0;
        foreach (Run run in functions.Own.Runs)
            foreach (ref double value in Slice(run)) value += global[own++];
        foreach (Run run in functions.Shared.Runs)
            foreach (ref double value in Slice(run)) value += global[functions.SharedNumbers[shared++]];
    }

    /// <summary>
    /// Writes the numbered functions to a global vector. The parts of a shared one are summed, or else are equal.
    /// </summary>
    public void CopyTo(NumberedFunctions functions, Span<double> global, bool sumShared)
    {
        int own = functions.First, shared = 0;
        foreach (Run run in functions.Own.Runs)
        {
            Slice(run).CopyTo(global[own..]);
            own += run.Along.Count;
        }

        foreach (Run run in functions.Shared.Runs)
        {
            foreach (double value in Slice(run))
            {
                ref double entry = ref global[functions.SharedNumbers[shared++]];
                entry = sumShared ? entry + value : value;
            }
        }
    }

    private Span<double> Slice(Run run) => Values.AsSpan(Set.OrdinalOf(run.Start, run.J, run.K), run.Along.Count);
}
