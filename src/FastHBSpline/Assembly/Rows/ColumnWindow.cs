using System.Numerics;
using System.Runtime.CompilerServices;
using FastHBSpline.Hierarchy;
using FastHBSpline.Numerics;

namespace FastHBSpline.Assembly;

/// <summary>A row of a tile, by its place along each direction.</summary>
internal readonly record struct RowPlace(int X, int Y, int Z)
{
    public RowPlace Next => this with { X = X + 1 };
}

/// <summary>
/// The B-splines of one level whose supports overlap those of a tile of rows. They form a box at most 64 wide, so each of its
/// lines is a bit mask, and a row's columns follow from counting bits rather than from a search.
/// </summary>
internal sealed unsafe class ColumnWindow
{
    private readonly Scratch<Line> lines = new();
    private readonly Scratch<OwnLine> ownLines = new();
    private readonly Scratch<Extent> alongX = new(), alongY = new(), alongZ = new();
    private int ownLineCount;

    // The x indices at which some of the own lines have a column, and others do not.
    private ulong ragged;

    public IndexBox Box { get; private set; }

    /// <summary>The numbers of the level's shared functions, by ordinal.</summary>
    public int[] SharedNumbers { get; private set; } = [];

    /// <summary>Whether any function of the box is truncated out of coarser ones.</summary>
    public bool Truncates { get; private set; }

    /// <summary>The lines, with y fastest.</summary>
    public Line* Lines => lines.Pointer;

    /// <summary>The length of a plane of <see cref="Lines"/>.</summary>
    public int Height { get; private set; }

    /// <summary>
    /// Of the present line of rows: the x indices at which any of its lines has an own column, or a shared one.
    /// </summary>
    public (ulong Own, ulong Shared) Occupied { get; private set; }

    /// <summary>Of the present line of rows: its lines that have any own column.</summary>
    public ReadOnlySpan<OwnLine> OwnLines => new(ownLines.Pointer, ownLineCount);

    /// <summary>The part of the box that overlaps the rows at one place along a direction.</summary>
    [MethodImpl(Simd.Inline)]
    public Extent Along(int direction, int place) => Extents(direction).Pointer[place];

    /// <summary>
    /// The distance between the lines of a row's stencil: its values over that part of the box, with x fastest.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public int Stride(RowPlace row) => Simd.Pad(Along(0, row.X).Count);

    [MethodImpl(Simd.Inline)]
    public int StencilSize(RowPlace row) => Stride(row) * Along(1, row.Y).Count * Along(2, row.Z).Count;

    [MethodImpl(Simd.Inline)]
    public bool HasColumns(RowPlace row) => ((Occupied.Own | Occupied.Shared) & Along(0, row.X).Mask) != 0;

    /// <summary>Whether all <see cref="OwnLines"/> have the same columns along x, as they do away from a level's edge.</summary>
    public bool IsEven(Extent x) => (ragged & x.Mask) == 0;

    /// <param name="box">The functions.</param>
    /// <param name="numbered">The level's columns.</param>
    /// <param name="truncated">The functions that truncation takes out of coarser ones.</param>
    public void Begin(IndexBox box, NumberedFunctions numbered, IndexSet truncated)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(box.X.Count, 63);
        (Box, Height, SharedNumbers, Truncates) = (box, box.Y.Count, numbered.SharedNumbers, truncated.Meets(box));
        lines.Zeros(Height * box.Z.Count);
        foreach ((Run run, int ordinal) in numbered.Own.Within(box))
            Mark(run, ref LineOf(run).Own, ref LineOf(run).FirstOwn, numbered.First + ordinal);
        foreach ((Run run, int ordinal) in numbered.Shared.Within(box))
            Mark(run, ref LineOf(run).Shared, ref LineOf(run).FirstShared, ordinal);
        foreach ((Run run, _) in truncated.Within(box)) LineOf(run).Truncated |= Bits(run);

        void Mark(Run run, ref ulong mask, ref int first, int number)
        {
            if (mask == 0) first = number;
            mask |= Bits(run);
        }
    }

    /// <summary>Sets the functions that overlap the rows at each place along a direction.</summary>
    public void SetExtents(int direction, ReadOnlySpan<Interval> functions)
    {
        Extent* extent = Extents(direction).Reserve(functions.Length);
        foreach (Interval range in functions) *extent++ = new Extent((int)(range.Start - Box[direction].Start), range.Count);
    }

    /// <summary>Moves to the line of rows at these places along y and z.</summary>
    public void EnterLine(int placeY, int placeZ)
    {
        (Extent y, Extent z) = (Along(1, placeY), Along(2, placeZ));
        ulong own = 0, shared = 0, everywhere = ulong.MaxValue;
        OwnLine* next = ownLines.Reserve(y.Count * z.Count);
        for (int k = z.Start, place = 0; k < z.End; k++)
        {
            for (Line* line = Lines + (k * Height) + y.Start, stop = line + y.Count; line < stop; line++, place++)
            {
                (own, shared) = (own | line->Own, shared | line->Shared);
                if (line->Own == 0) continue;
                everywhere &= line->Own;
                *next++ = new OwnLine(line->Own, line->FirstOwn, place);
            }
        }

        (Occupied, ragged, ownLineCount) = ((own, shared), own & ~everywhere, (int)(next - ownLines.Pointer));
    }

    [MethodImpl(Simd.Inline)]
    private Scratch<Extent> Extents(int direction) => direction == 0 ? alongX : direction == 1 ? alongY : alongZ;

    private ref Line LineOf(Run run) => ref Lines[((run.K - Box.Z.Start) * Height) + run.J - Box.Y.Start];

    private ulong Bits(Run run) => new Extent((int)(run.Start - Box.X.Start), run.Along.Count).Mask;

    /// <summary>A range of the box along one direction.</summary>
    internal readonly record struct Extent(int Start, int Count)
    {
        public int End => Start + Count;

        public ulong Mask => ((1UL << Count) - 1) << Start;

        /// <summary>The bits before the range.</summary>
        public ulong Before => (1UL << Start) - 1;
    }

    /// <summary>A line's own columns, the number of the first, and which line of a row's stencil it is.</summary>
    internal readonly record struct OwnLine(ulong Bits, int First, int Place)
    {
        /// <summary>The number of its first column from a place along x on.</summary>
        [MethodImpl(Simd.Inline)]
        public int FirstAfter(ulong before) => First + BitOperations.PopCount(Bits & before);
    }

    /// <summary>
    /// A line along x: which functions are columns, and the column or shared ordinal of the first of each kind.
    /// </summary>
    internal struct Line
    {
        public ulong Own, Shared, Truncated;
        public int FirstOwn, FirstShared;
    }
}
