namespace FastHBSpline.Numerics;

/// <summary>
/// A stack of one worker's temporary arrays. Work that repeats takes the same buffers again, and allocates nothing.
/// </summary>
internal sealed unsafe class Arena
{
    private readonly List<Scratch<double>> buffers = [];

    /// <summary>The number of arrays in use. Setting it lower gives back the later ones.</summary>
    public int Depth { get; set; }

    public double* Take(int count) => Next().Reserve(count);

    public double* Zeros(int count) => Next().Zeros(count);

    private Scratch<double> Next()
    {
        if (Depth == buffers.Count) buffers.Add(new Scratch<double>());
        return buffers[Depth++];
    }
}
