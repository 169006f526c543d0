namespace FastHBSpline;

/// <summary>Whether a back end can run on this machine.</summary>
public sealed class BackendStatus
{
    internal BackendStatus(
        Backend backend, string name, bool isAvailable, string detail, IReadOnlyList<string> searched, string? howToInstall)
    {
        Backend = backend;
        Name = name;
        IsAvailable = isAvailable;
        Detail = detail;
        Searched = searched;
        HowToInstall = howToInstall;
    }

    /// <summary>The back end.</summary>
    public Backend Backend { get; }

    /// <summary>Its name in a problem file.</summary>
    public string Name { get; }

    /// <summary>Whether it can run.</summary>
    public bool IsAvailable { get; }

    /// <summary>What it is and which library was found, or why it cannot run.</summary>
    public string Detail { get; }

    /// <summary>Where its library was looked for. Empty if it needs none.</summary>
    public IReadOnlyList<string> Searched { get; }

    /// <summary>How to get it, if it cannot run.</summary>
    public string? HowToInstall { get; }
}
