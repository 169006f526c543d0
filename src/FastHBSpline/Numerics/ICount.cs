namespace FastHBSpline.Numerics;

/// <summary>A count as a type argument, so that the compiler makes one kernel for each count and folds its branches.</summary>
internal interface ICount
{
    static abstract int Value { get; }
}

internal readonly struct One : ICount
{
    public static int Value => 1;
}

internal readonly struct Two : ICount
{
    public static int Value => 2;
}

internal readonly struct Three : ICount
{
    public static int Value => 3;
}
