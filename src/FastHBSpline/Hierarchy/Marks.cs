namespace FastHBSpline;

/// <summary>Functions or cells of one space that are to be refined.</summary>
public sealed class Marks
{
    internal Marks(Space space, bool[] flags, bool areCells) =>
        (Space, Flags, AreCells, Count) = (space, flags, areCells, flags.AsSpan().Count(true));

    /// <summary>The space that they belong to.</summary>
    public Space Space { get; }

    /// <summary>How many are marked.</summary>
    public int Count { get; }

    internal bool[] Flags { get; }

    internal bool AreCells { get; }

    /// <summary>Marks functions, by their DOF. Each splits the active cells of its level in its support.</summary>
    public static Marks OfFunctions(Space space, IEnumerable<int> dofs) => Of(space, dofs, areCells: false);

    /// <summary>Marks cells, by their place in <see cref="Space.Cells"/>.</summary>
    public static Marks OfCells(Space space, IEnumerable<int> cells) => Of(space, cells, areCells: true);

    private static Marks Of(Space space, IEnumerable<int> numbers, bool areCells)
    {
        ArgumentNullException.ThrowIfNull(space);
        ArgumentNullException.ThrowIfNull(numbers);
        bool[] flags = new bool[areCells ? space.CellCount : space.Dofs];
        foreach (int number in numbers)
        {
            if ((uint)number >= flags.Length)
                throw new ArgumentException(Invariant(
                    $"The space has {flags.Length} {(areCells ? "cells" : "functions")}, so none has the number {number}."));
            flags[number] = true;
        }

        return new Marks(space, flags, areCells);
    }
}
