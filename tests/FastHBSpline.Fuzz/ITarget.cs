namespace FastHBSpline.Fuzz;

/// <summary>A reader under test.</summary>
internal interface ITarget
{
    /// <summary>An input, which depends on nothing but the random numbers.</summary>
    byte[] Generate(Random random);

    /// <summary>Reads the input and uses the result. Any exception but the library's own is a finding.</summary>
    void Exercise(byte[] input);
}
