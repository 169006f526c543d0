using System.Runtime.InteropServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Benchmarks.Cases;

/// <summary>
/// Room for a double and an int for each entry. It lies wholly in huge pages, since a few ordinary ones at its ends would take
/// longer to touch than all the rest.
/// </summary>
internal sealed unsafe class MatrixMemory : IDisposable
{
    private const int HugePage = 2 << 20;

    private readonly int entries, doubles;
    private readonly double* values;

    public MatrixMemory(int entries)
    {
        nuint bytes = (nuint)((12L * entries) + HugePage - 1) / HugePage * HugePage;
        (this.entries, doubles) = (entries, (int)(bytes / sizeof(double)));
        values = (double*)NativeMemory.AlignedAlloc(bytes, HugePage);
        Pages.PreferHuge(new Span<double>(values, doubles));
    }

    /// <summary>The loop that no assembler can beat.</summary>
    public void Store(int threads) => new Workers(threads, default).ForRanges(entries, HugePage / sizeof(int), (_, start, end) =>
    {
        new Span<double>(values + start, end - start).Fill(start + 1);
        new Span<int>((int*)(values + entries) + start, end - start).Fill(start + 1);
    });

    /// <summary>Makes the pages fresh again.</summary>
    public void Discard() => Pages.Discard(new Span<double>(values, doubles));

    public void Dispose() => NativeMemory.AlignedFree(values);
}
