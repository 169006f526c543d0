using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastHBSpline.Numerics;

namespace FastHBSpline.Assembly;

/// <summary>Picks a row's entries on its own and coarser levels out of its stencils, in the order of their columns.</summary>
internal static unsafe class RowEntries
{
    /// <summary>Whole vectors are stored, so up to this many places after the last entry are overwritten.</summary>
    public const int Excess = Simd.MaxLanes;

    /// <summary>Returns their number. Without stencils the values mean nothing, and need room for the largest stencil.</summary>
    [MethodImpl(Simd.Kernel)]
    public static int Pick(RowNeighbourhood neighbourhood, RowPlace row, Stencils? stencils, int* columns, double* values)
    {
        int count = 0;
        for (int depth = neighbourhood.Depths - 1; depth >= 0; depth--)
        {
            ColumnWindow window = neighbourhood[depth];
            if (!window.HasColumns(row)) continue;
            double* stencil = stencils is null ? values : stencils[depth];
            count += Simd.Use512 ? PickOwn<Lanes512>(window, row, stencil, columns + count, values + count)
                : PickOwn<LanesNative>(window, row, stencil, columns + count, values + count);
            if ((window.Occupied.Shared & window.Along(0, row.X).Mask) != 0)
                count += PickShared(window, row, stencil, columns + count, values + count);
        }

        return count;
    }

    // Along a line, the columns of a run of set bits are consecutive. The next run overwrites the excess.
    [MethodImpl(Simd.Kernel | MethodImplOptions.NoInlining)]
    private static int PickOwn<TV>(ColumnWindow window, RowPlace row, double* stencil, int* columns, double* values)
        where TV : struct, ILanes<TV>
    {
        ColumnWindow.Extent x = window.Along(0, row.X);
        (ulong wanted, ulong before, nint stride) = (x.Mask, x.Before, window.Stride(row));
        ulong occupied = window.Occupied.Own & wanted;
        stencil -= x.Start;
        nint count = 0;
        if (occupied != 0 && window.IsEven(x) && AfterFirstRun(occupied) == 0)
        {
            // Every line has the same run. If it is longer than a vector, its last vector overlaps the one before.
            int length = BitOperations.PopCount(occupied), last = Math.Max(length - Simd.MaxLanes, 0);
            stencil += BitOperations.TrailingZeroCount(occupied);
            foreach (ref readonly ColumnWindow.OwnLine line in window.OwnLines)
            {
                int number = line.FirstAfter(before);
                double* source = stencil + (line.Place * stride);
                for (int done = 0; done < last; done += Simd.MaxLanes)
                    Copy<TV>(number + done, source + done, columns + count + done, values + count + done);
                Copy<TV>(number + last, source + last, columns + count + last, values + count + last);
                count += length;
            }

            return (int)count;
        }

        foreach (ref readonly ColumnWindow.OwnLine line in window.OwnLines)
        {
            int number = line.FirstAfter(before);
            for (ulong bits = line.Bits & wanted; bits != 0;)
            {
                double* source = stencil + (line.Place * stride) + BitOperations.TrailingZeroCount(bits);
                ulong rest = AfterFirstRun(bits);
                int length = BitOperations.PopCount(bits ^ rest), done = 0;
                do Copy<TV>(number + done, source + done, columns + count + done, values + count + done);
                while ((done += Simd.MaxLanes) < length);
                (count, number, bits) = (count + length, number + length, rest);
            }
        }

        return (int)count;
    }

    private static ulong AfterFirstRun(ulong bits) => bits & (bits + (bits & (0 - bits)));

    [MethodImpl(Simd.Inline)]
    private static void Copy<TV>(int firstColumn, double* source, int* columns, double* values) where TV : struct, ILanes<TV>
    {
        (Vector256.Create(firstColumn) + Vector256<int>.Indices).Store(columns);
        for (int lane = 0; lane < Simd.MaxLanes; lane += TV.Count) TV.Load(source + lane).Store(values + lane);
    }

    // Shared functions come in any order, and twice if a patch is joined to itself. They are few, so each is inserted in its
    // place.
    [MethodImpl(Simd.Kernel)]
    private static int PickShared(ColumnWindow window, RowPlace row, double* stencil, int* columns, double* values)
    {
        ColumnWindow.Extent x = window.Along(0, row.X), y = window.Along(1, row.Y), z = window.Along(2, row.Z);
        (ulong wanted, ulong before, int stride) = (x.Mask, x.Before, window.Stride(row));
        int[] numbers = window.SharedNumbers;
        int count = 0;
        stencil -= x.Start;
        for (int k = z.Start; k < z.End; k++)
        {
            for (ColumnWindow.Line* line = window.Lines + (k * window.Height) + y.Start, stop = line + y.Count; line < stop;
                line++, stencil += stride)
            {
                int ordinal = line->FirstShared + BitOperations.PopCount(line->Shared & before);
                for (ulong bits = line->Shared & wanted; bits != 0; bits &= bits - 1)
                {
                    int number = numbers[ordinal++], place = count;
                    while (place > 0 && columns[place - 1] >= number) place--;
                    if (place == count || columns[place] != number)
                    {
                        for (int n = count++; n > place; n--) (columns[n], values[n]) = (columns[n - 1], values[n - 1]);
                        (columns[place], values[place]) = (number, 0);
                    }

                    values[place] += stencil[BitOperations.TrailingZeroCount(bits)];
                }
            }
        }

        return count;
    }
}
