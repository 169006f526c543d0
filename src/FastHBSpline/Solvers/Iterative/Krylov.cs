using FastHBSpline.Numerics;

namespace FastHBSpline.Solvers.Iterative;

/// <summary>One solve, by conjugate gradients or by restarted GMRES.</summary>
/// <remarks>
/// The residual must fall below the tolerance in two norms: the plain one, and the one with each row scaled by its diagonal.
/// The plain norm alone would not see a soft material, or the fine levels of a 3D mesh.
/// </remarks>
internal sealed unsafe class Krylov
{
    private const string Name = "iterative";
    private const int Restart = 50;

    /// <summary>A residual that does not halve in this many iterations has stalled.</summary>
    private const int Patience = 300;

    private readonly CsrMatrix matrix;
    private readonly Preconditioner preconditioner;
    private readonly SolverOptions options;
    private readonly Pool pool;
    private readonly Workers workers;
    private readonly Vectors vectors;
    private readonly double* b, x, r, scales;
    private readonly double plainLoad, scaledLoad;
    private double best = double.MaxValue;
    private int iterations, bestIteration;

    private Krylov(CsrMatrix matrix, Preconditioner preconditioner, SolverOptions options, double* b, double* x, double* scales,
        Pool pool, Workers workers)
    {
        (this.matrix, this.preconditioner, this.options, this.pool, this.workers) =
            (matrix, preconditioner, options, pool, workers);
        this.b = b;
        this.x = x;
        this.scales = scales;
        r = NewVector();
        vectors = new Vectors(matrix.Rows, workers);
        (plainLoad, scaledLoad) = (vectors.Norm(b), vectors.Norm(b, scales));
    }

    /// <summary>Solves from the guess in <paramref name="unknowns"/>, and returns the number of iterations.</summary>
    public static int Solve(CsrMatrix matrix, Preconditioner preconditioner, SolverOptions options, ReadOnlySpan<double> load,
        Span<double> unknowns, Workers workers)
    {
        // Squares of the data must neither overflow nor vanish. A power of two scales them without rounding.
        double largest = 0;
        for (int i = 0; i < load.Length; i++) largest = Math.Max(largest, Math.Abs(load[i]));
        double unit = Math.ScaleB(1, Math.Clamp(Math.ILogB(largest), -1000, 1000));

        using var pool = new Pool(1, isLarge: matrix.Rows > 4000);
        double* b = pool.Take<double>(matrix.Rows), x = pool.Take<double>(matrix.Rows);
        for (int i = 0; i < load.Length; i++) (b[i], x[i]) = (load[i] / unit, unknowns[i] / unit);
        fixed (double* scales = preconditioner.Scales)
        {
            var krylov = new Krylov(matrix, preconditioner, options, b, x, scales, pool, workers);
            krylov.Start(isZero: !unknowns.ContainsAnyExcept(0));
            if (matrix.IsSymmetric) krylov.ConjugateGradients();
            else krylov.Gmres();
            for (int i = 0; i < load.Length; i++) unknowns[i] = x[i] * unit;
            return krylov.iterations;
        }
    }

    /// <summary>Sets the first residual. A guess that is far worse than none would cost digits, and is dropped.</summary>
    private void Start(bool isZero)
    {
        if (!isZero) UpdateResidual();
        if (!isZero && RelativeResidual() < 100) return;
        new Span<double>(x, matrix.Rows).Clear();
        new Span<double>(b, matrix.Rows).CopyTo(new Span<double>(r, matrix.Rows));
    }

    private void ConjugateGradients()
    {
        double* z = NewVector(), direction = pool.Zeros<double>(matrix.Rows);
        for (double previous = double.PositiveInfinity; !IsDone(RelativeResidual()); iterations++)
        {
            preconditioner.Apply(r, z, workers);
            double rz = vectors.Dot(r, z);
            vectors.Combine(direction, 1, z, rz / previous, direction);
            Multiply(direction, z);
            double energy = vectors.Dot(direction, z);
            if (energy <= 0) throw SolverErrors.Indefinite(Name);
            vectors.Combine(x, 1, x, rz / energy, direction);
            vectors.Combine(r, 1, r, -rz / energy, z);
            previous = rz;
        }
    }

    /// <summary>Preconditioned from the right, so that it minimises the residual itself, in the scaled norm.</summary>
    private void Gmres()
    {
        var basis = new double*[Restart + 1];
        double* z = NewVector();
        double[] hessenberg = new double[(Restart + 1) * Restart], g = new double[Restart + 1];
        var rotations = new (double Cos, double Sin)[Restart];
        for (double residual = RelativeResidual(); !IsDone(residual); residual = RelativeResidual())
        {
            g[0] = vectors.Norm(r, scales);
            double first = g[0], estimate = residual;
            if (basis[0] is null) basis[0] = NewVector();
            vectors.Combine(basis[0], 1 / first, r, 0, r);

            int size = 0;
            for (; size < Restart && estimate > options.Tolerance / 2 && iterations < options.MaxIterations; size++, iterations++)
            {
                if (basis[size + 1] is null) basis[size + 1] = NewVector();
                preconditioner.Apply(basis[size], z, workers);
                Multiply(z, basis[size + 1]);
                Span<double> column = hessenberg.AsSpan(size * (Restart + 1), size + 2);
                Orthonormalise(basis, column);
                for (int k = 0; k < size; k++) Rotate(rotations[k], ref column[k], ref column[k + 1]);

                double length = double.Hypot(column[size], column[size + 1]);
                if (length == 0) throw SolverErrors.Singular(Name);
                rotations[size] = (column[size] / length, column[size + 1] / length);
                (column[size], g[size + 1]) = (length, 0);
                Rotate(rotations[size], ref g[size], ref g[size + 1]);
                estimate = residual * Math.Abs(g[size + 1]) / first;
            }

            new Span<double>(r, matrix.Rows).Clear();
            for (int k = size - 1; k >= 0; k--)
            {
                double y = g[k] / hessenberg[(k * (Restart + 1)) + k];
                for (int i = 0; i < k; i++) g[i] -= y * hessenberg[(k * (Restart + 1)) + i];
                vectors.Combine(r, 1, r, y, basis[k]);
            }

            preconditioner.Apply(r, z, workers);
            vectors.Combine(x, 1, x, 1, z);
            UpdateResidual();

            // If the cycle met its aim and the true residual did not follow, rounding allows no better. The caller judges the
            // answer.
            if (estimate <= options.Tolerance / 2 && vectors.Norm(r, scales) > first / 1.5) return;
        }
    }

    /// <summary>Modified Gram-Schmidt on the newest vector, whose coefficients fill the column.</summary>
    private void Orthonormalise(double*[] basis, Span<double> column)
    {
        double* w = basis[column.Length - 1];
        for (int k = 0; k < column.Length - 1; k++)
        {
            column[k] = vectors.Dot(w, basis[k], scales);
            vectors.Combine(w, 1, w, -column[k], basis[k]);
        }

        column[^1] = vectors.Norm(w, scales);
        if (column[^1] > 0) vectors.Combine(w, 1 / column[^1], w, 0, w);
    }

    private static void Rotate((double Cos, double Sin) by, ref double upper, ref double lower) =>
        (upper, lower) = ((by.Cos * upper) + (by.Sin * lower), (by.Cos * lower) - (by.Sin * upper));

    /// <exception cref="SolverException">If it is not, and going on is of no use.</exception>
    private bool IsDone(double residual)
    {
        if (residual < best / 2 || residual <= options.Tolerance)
            workers.Progress?.Report(Math.Clamp(Math.Log(residual) / Math.Log(options.Tolerance), 0, 1));
        if (residual <= options.Tolerance) return true;
        if (!double.IsFinite(residual)) throw SolverErrors.NotFinite(Name, "the residual");
        if (residual < best / 2) (best, bestIteration) = (residual, iterations);
        if (iterations >= options.MaxIterations || iterations >= bestIteration + Patience)
            throw SolverErrors.NotConverged(Name, iterations, residual, options.Tolerance);
        return false;
    }

    private double RelativeResidual() => Math.Max(vectors.Norm(r) / plainLoad, vectors.Norm(r, scales) / scaledLoad);

    private void UpdateResidual()
    {
        Multiply(x, r);
        vectors.Combine(r, 1, b, -1, r);
    }

    private void Multiply(double* source, double* target) =>
        matrix.Multiply(new ReadOnlySpan<double>(source, matrix.Rows), new Span<double>(target, matrix.Rows), workers);

    private double* NewVector() => pool.Take<double>(matrix.Rows);
}
