namespace FastHBSpline.Numerics;

/// <summary>
/// A SIMD vector of doubles. A kernel is written once, generic in this interface, and its caller picks
/// <see cref="Lanes512"/> if <see cref="Simd.Use512"/> holds and <see cref="LanesNative"/> otherwise.
/// </summary>
internal unsafe interface ILanes<TSelf> where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf Broadcast(double value);

    static abstract TSelf Load(double* source);

    void Store(double* destination);

    double Sum();

    /// <summary>
    /// This vector's lanes where all bits of <paramref name="mask"/> are set, and those of the other elsewhere.
    /// </summary>
    TSelf Where(TSelf mask, TSelf otherwise);

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    /// <summary>left · right + addend, fused where the CPU can.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    static abstract TSelf Abs(TSelf value);

    static abstract TSelf Sqrt(TSelf value);

    static abstract TSelf Min(TSelf left, TSelf right);

    static abstract TSelf Max(TSelf left, TSelf right);
}
