namespace FastHBSpline;

/// <summary>How indicators are chosen for refinement.</summary>
public enum Marking
{
    /// <summary>Those above θ times the largest.</summary>
    Maximum,

    /// <summary>
    /// The largest ones, until their squares exceed the share θ of the total, and those that tie with the last.
    /// </summary>
    Doerfler,

    /// <summary>All of them.</summary>
    Uniform,
}
