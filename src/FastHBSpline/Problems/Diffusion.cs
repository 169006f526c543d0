using FastHBSpline.Problems;

namespace FastHBSpline;

/// <summary>The coefficient A of −div(A∇u). A number, a string or a <see cref="Field"/> converts to a scalar one.</summary>
public sealed class Diffusion
{
    private Diffusion(Field[][] rows) => Rows = rows;

    /// <summary>A square array; 1 by 1 for a scalar.</summary>
    internal Field[][] Rows { get; }

    /// <summary>A multiple of the identity.</summary>
    public static Diffusion Scalar(Field value) => new([[value ?? throw new ArgumentNullException(nameof(value))]]);

    /// <summary>A symmetric positive definite 2 by 2 or 3 by 3 tensor, row by row.</summary>
    public static Diffusion Tensor(params Field[][] rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (rows.Length is not (2 or 3) || Array.Exists(rows, row => row?.Length != rows.Length || Array.IndexOf(row, null) >= 0))
            throw ResolvedProblem.Error("equation.diffusion", "a tensor must be a full 2 by 2 or 3 by 3 array.");
        return new Diffusion(Array.ConvertAll(rows, row => (Field[])[.. row]));
    }

    /// <summary>A constant scalar.</summary>
    public static implicit operator Diffusion(double value) => Scalar(value);

    /// <summary>A scalar expression in x, y and z.</summary>
    public static implicit operator Diffusion(string text) => Scalar(Field.Parse(text));

    /// <summary>The same as <see cref="Scalar"/>.</summary>
    public static implicit operator Diffusion(Field value) => Scalar(value);
}
