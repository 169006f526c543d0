using System.Runtime.CompilerServices;
using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;
using FastHBSpline.Splines;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>
/// The truncated basis, written in the hierarchical one. A coarse function that barely sticks out of a refined region is
/// nearly a combination of finer ones; truncation subtracts that combination, and so removes the near dependence.
/// </summary>
/// <remarks>
/// The inner part of a B-spline β is inner(β) = Σ c(β, γ) (γ if γ is active, else inner(γ)), over its children γ, and the
/// truncated function is β − inner(β). Functions that are no rows are left out, which keeps the change of basis regular.
/// One instance serves one worker.
/// </remarks>
internal sealed unsafe class Truncation(Space space, int[] rowOfDof, int rows, Pool kept, Pool scratch, int worker)
{
    private const int RunsPerTask = 16;

    private readonly Accumulator sums = new(rows, 1, scratch, worker);
    private readonly Dictionary<Function, SparseRow> inactive = [];
    private readonly List<(SparseRow Part, double Factor)> terms = [];
    private readonly TwoScale?[] relations = new TwoScale?[3 * space.Levels];

    /// <summary>The change of basis, or null if the space is truncated already or has one level.</summary>
    public static Combinations? Of(Space space, int[] rowOfDof, int rows, Pool kept, Workers workers)
    {
        if (space.Options.Basis == Basis.Truncated || space.Levels == 1) return null;
        using Pool scratch = kept.Temporary();
        var functions = new SparseRows(rows, rows, kept);
        var instances = new Truncation?[workers.Count];
        Truncation For(int worker) => instances[worker] ??= new Truncation(space, rowOfDof, rows, kept, scratch, worker);

        for (int level = 0; level < space.Levels; level++)
        {
            for (int patch = 0; patch < space.Layers[level].Length; patch++)
            {
                NumberedFunctions part = space.Numbering[level, patch];
                (int l, int p) = (level, patch);
                workers.ForRanges(part.Own.Runs.Length, RunsPerTask, (worker, start, end) =>
                {
                    foreach (Run run in part.Own.Runs[start..end]) For(worker).Truncate(l, p, run, functions);
                });

                // A shared function gains terms from each of its patches in turn.
                foreach (Run run in part.Shared.Runs) For(0).Truncate(level, patch, run, functions);
            }
        }

        return new Combinations(functions, functions.Transpose(kept));
    }

    [MethodImpl(Simd.Kernel)]
    private void Truncate(int level, int patch, Run run, SparseRows functions)
    {
        NumberedFunctions numbers = space.Numbering[level, patch];
        bool isNearSplit = MeetsSplit(level, patch, run.Box);
        int first = numbers.Own.OrdinalOf(run.Start, run.J, run.K);
        for (long i = run.Start; i < run.End; i++)
        {
            int row = rowOfDof[first >= 0 ? numbers.First + first + (int)(i - run.Start) : numbers.NumberOf(i, run.J, run.K)];
            if (row < 0) continue;
            if (isNearSplit && MeetsSplit(level, patch, IndexBox.Of(i, run.J, run.K)))
                Sum(new Function(level, patch, i, run.J, run.K));

            // Patches agree on the coefficient of a function that they share, so it is set and not added.
            SparseRow earlier = functions[row];
            for (int k = 0; k < earlier.Count; k++) *sums.At(earlier.Columns[k]) = -earlier.Values[k];
            *sums.At(row) = -1;
            functions[row] = TakeSums(-1, kept);
        }
    }

    /// <summary>Leaves inner(β) in <see cref="sums"/>.</summary>
    [MethodImpl(Simd.Kernel)]
    private void Sum(Function parent)
    {
        (int level, int patch) = (parent.Level + 1, parent.Patch);
        Layer layer = space.Layers[level][patch];
        TwoScale x = Relation(parent, 0, parent.I, out Interval alongX), y = Relation(parent, 1, parent.J, out Interval alongY),
            z = Relation(parent, 2, parent.K, out Interval alongZ);
        var children = new IndexBox(alongX, alongY, alongZ);
        NumberedFunctions numbers = space.Numbering[level, patch];

        // The recursion uses the sums too, so it comes first.
        int firstTerm = terms.Count;
        bool goesDeeper = MeetsSplit(level, patch, children);
        for (long k = alongZ.Start; goesDeeper && k < alongZ.End; k++)
        {
            for (long j = alongY.Start; j < alongY.End; j++)
            {
                if (!MeetsSplit(level, patch, new IndexBox(alongX, Interval.Of(j), Interval.Of(k)))) continue;
                for (long i = alongX.Start; i < alongX.End; i++)
                {
                    if (layer.ActiveFunctions.OrdinalOf(i, j, k) >= 0) continue;
                    SparseRow inner = Inner(new Function(level, patch, i, j, k));
                    terms.Add((inner, x[parent.I, i] * y[parent.J, j] * z[parent.K, k]));
                }
            }
        }

        for (int t = firstTerm; t < terms.Count; t++)
        {
            (SparseRow part, double factor) = terms[t];
            for (int k = 0; k < part.Count; k++) *sums.At(part.Columns[k]) += factor * part.Values[k];
        }

        terms.RemoveRange(firstTerm, terms.Count - firstTerm);
        foreach (bool isOwn in (ReadOnlySpan<bool>)[true, false])
        {
            foreach ((Run run, int first) in (isOwn ? numbers.Own : numbers.Shared).Within(children))
            {
                double across = y[parent.J, run.J] * z[parent.K, run.K];
                for (int n = 0; n < run.End - run.Start; n++)
                {
                    int row = rowOfDof[isOwn ? numbers.First + first + n : numbers.SharedNumbers[first + n]];
                    if (row >= 0) *sums.At(row) += across * x[parent.I, run.Start + n];
                }
            }
        }
    }

    private SparseRow Inner(Function function)
    {
        if (inactive.TryGetValue(function, out SparseRow known)) return known;
        if (MeetsSplit(function.Level, function.Patch, IndexBox.Of(function.I, function.J, function.K))) Sum(function);
        return inactive[function] = TakeSums(1, scratch);
    }

    private TwoScale Relation(Function parent, int direction, long index, out Interval children)
    {
        Axis coarse = space.Layers[parent.Level][parent.Patch].Grid[direction];
        Axis fine = space.Layers[parent.Level + 1][parent.Patch].Grid[direction];
        TwoScale relation = relations[(3 * parent.Level) + direction] ??= new TwoScale();
        children = coarse.Children(Interval.Of(index), fine);
        relation.Fill(coarse, fine, children);
        return relation;
    }

    private bool MeetsSplit(int level, int patch, IndexBox functions)
    {
        Layer layer = space.Layers[level][patch];
        return !layer.Split.IsEmpty && layer.Split.Meets(layer.Grid.Support(functions));
    }

    [MethodImpl(Simd.Kernel)]
    private SparseRow TakeSums(double factor, Pool pool)
    {
        SparseRow row = SparseRow.Allocate(sums.Count, pool, worker);
        for (int k = 0; k < sums.Count; k++) row.Append(sums.Keys[k], factor * sums.Sums[k]);
        sums.Clear();
        return row;
    }

    private readonly record struct Function(int Level, int Patch, long I, long J, long K);
}
