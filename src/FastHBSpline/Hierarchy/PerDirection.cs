namespace FastHBSpline;

/// <summary>One number for all parametric directions, or one for each.</summary>
public readonly record struct PerDirection
{
    private readonly int u, v, w;
    private readonly int extra;

    /// <summary>Takes one number, or one for each direction.</summary>
    public PerDirection(params int[] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        if (values.Length is < 1 or > 3)
            throw new InvalidInputException(Invariant($"Give one number, or one for each direction, not {values.Length}."));
        extra = values.Length - 1;
        (u, v, w) = (values[0], values[Math.Min(1, extra)], values[extra]);
    }

    /// <summary>How many numbers were given: 1 if one serves all directions.</summary>
    public int Count => extra + 1;

    /// <summary>The number for a direction, from 0.</summary>
    public int this[int direction] => direction switch
    {
        0 => u,
        1 => v,
        2 => w,
        _ => throw new ArgumentOutOfRangeException(nameof(direction), direction, "A direction is 0, 1 or 2."),
    };

    /// <summary>The same number in every direction.</summary>
    public static implicit operator PerDirection(int value) => new(value);

    /// <summary>The numbers as a problem file writes them.</summary>
    public override string ToString() =>
        extra == 0 ? Invariant($"{u}") : extra == 1 ? Invariant($"[{u}, {v}]") : Invariant($"[{u}, {v}, {w}]");
}
