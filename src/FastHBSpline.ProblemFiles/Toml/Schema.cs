namespace FastHBSpline.ProblemFiles.Toml;

/// <summary>The sections of a problem file, and their keys.</summary>
internal static class Schema
{
    public static readonly string[] Sections =
        ["domain", "equation", "boundary", "space", "refine", "adapt", "solver", "quantity"];

    public static readonly string[] ShapeKeys = ["radius", "inner_radius", "outer_radius", "angle", "size", "single_patch"];

    public static string[] KeysOf(string section) => section switch
    {
        "domain" => ["box", "file", "shape", "extrude", "tolerance", .. ShapeKeys],
        "equation" => ["diffusion", "advection", "reaction", "source", "exact"],
        "boundary" => ["sides", "dirichlet", "neumann", "robin"],
        "space" => ["degree", "cells", "regularity", "split", "quadrature", "basis"],
        "refine" => ["box", "times", "patch"],
        "adapt" => ["estimator", "marking", "theta", "jumps", "admissibility", "tolerance", "max_dofs", "max_steps"],
        "solver" => ["backend", "tolerance", "max_iterations", "mkl_path", "petsc_options"],
        "quantity" => ["name", "points", "line", "energy", "integral", "flux"],
        _ => throw new ArgumentOutOfRangeException(nameof(section)),
    };

    /// <summary>The headers of the sections that have a key, as a message lists them; null if none has.</summary>
    public static string? SectionOf(string key)
    {
        string[] homes = Array.FindAll(Sections, section => Array.IndexOf(KeysOf(section), key) >= 0);
        return homes.Length == 0
            ? null
            : string.Join(" or ", Array.ConvertAll(homes, home => Repeats(home) ? $"[[{home}]]" : $"[{home}]"));
    }

    public static bool Repeats(string section) => section is "boundary" or "refine" or "quantity";
}
