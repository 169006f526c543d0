namespace FastHBSpline.Quadrature;

/// <summary>
/// A quantity at each point of a plane: <c>Scale · Data[i]</c>, or the constant <c>Scale</c> if there is no array. Constants
/// fold away, so one formula serves 2D and 3D, boxes and curved maps, and each pays only for what varies in it.
/// </summary>
internal readonly unsafe struct Channel(double* data, double scale = 1)
{
    public readonly double* Data = data;
    public readonly double Scale = scale;

    public bool IsConstant => Data == null;

    public bool IsZero => Scale == 0;

    public double this[int point] => Data == null ? Scale : Scale * Data[point];

    public static implicit operator Channel(double constant) => new(null, constant);

    public static Channel operator -(Channel a) => new(a.Data, -a.Scale);

    public static Channel operator *(double factor, Channel a) => new(a.Data, factor * a.Scale);

    public static Product operator *(Channel a, Channel b) =>
        a.Data == null ? new(b.Data, null, a.Scale * b.Scale) : new(a.Data, b.Data, a.Scale * b.Scale);
}

/// <summary>
/// A term of a sum: <c>Scale · First[i] · Second[i]</c>. A missing array counts as 1, and the second goes first.
/// </summary>
internal readonly unsafe struct Product(double* first, double* second, double scale)
{
    public readonly double* First = first;
    public readonly double* Second = second;
    public readonly double Scale = scale;

    public static implicit operator Product(Channel a) => new(a.Data, null, a.Scale);
}
