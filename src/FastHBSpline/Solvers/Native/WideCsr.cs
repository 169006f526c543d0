using System.Runtime.InteropServices;
using FastHBSpline.Solvers.Direct;

namespace FastHBSpline.Solvers.Native;

/// <summary>A scaled copy of a matrix, or of its upper triangle, with 64-bit indices in native memory.</summary>
internal sealed unsafe class WideCsr(bool upperOnly) : IDisposable
{
    public long* Starts { get; private set; }

    public long* Columns { get; private set; }

    public double* Values { get; private set; }

    public long Bytes { get; private set; }

    /// <summary>Copies a matrix. Later ones have the pattern of the first, and go to the same addresses.</summary>
    public void Fill(CsrMatrix matrix, double[] scale, string solver, Execution execution)
    {
        // The pattern is symmetric, so the upper triangle has half of the entries off the diagonal.
        int rows = matrix.Rows, entries = upperOnly ? (int)(((long)matrix.Nonzeros + rows) / 2) : matrix.Nonzeros;
        if (Starts is null)
        {
            Bytes = 8 * (rows + 1L + 2L * entries);
            SolverErrors.RequireMemory(solver, Bytes, matrix.Nonzeros, execution);
            Starts = (long*)NativeMemory.Alloc((nuint)Bytes);
            Columns = Starts + rows + 1;
            Values = (double*)(Columns + entries);
        }

        Equilibration.Copy(matrix, scale, upperOnly, new Span<long>(Starts, rows + 1), new(Columns, entries),
            new(Values, entries));
    }

    public void Dispose()
    {
        NativeMemory.Free(Starts);
        Starts = null;
    }
}
