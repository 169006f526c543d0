namespace FastHBSpline;

/// <summary>Whether a back end can run on this machine.</summary>
/// <param name="Backend">The back end.</param>
/// <param name="Name">Its name in a problem file.</param>
/// <param name="IsAvailable">Whether it can run.</param>
/// <param name="Detail">What it is and which library was found, or why it cannot run.</param>
/// <param name="Searched">Where its library was looked for. Empty if it needs none.</param>
/// <param name="HowToInstall">How to get it, if it cannot run.</param>
public sealed record BackendStatus(
    Backend Backend, string Name, bool IsAvailable, string Detail, IReadOnlyList<string> Searched, string? HowToInstall);
