using FastHBSpline.Problems;

namespace FastHBSpline.Quadrature;

/// <summary>Compiles something for each patch's equation, once for neighbouring patches with the same coefficients.</summary>
internal static class PerPatch
{
    public static T[] Make<T>(ResolvedProblem problem, Func<PatchEquation, T> make)
    {
        PatchEquation[] equations = problem.Patches;
        var made = new T[equations.Length];
        for (int patch = 0; patch < made.Length; patch++)
            made[patch] = patch > 0 && ReferenceEquals(equations[patch], equations[patch - 1]) ? made[patch - 1]
                : make(equations[patch]);
        return made;
    }
}
