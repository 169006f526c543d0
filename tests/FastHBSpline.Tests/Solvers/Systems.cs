using System.Runtime.InteropServices;

namespace FastHBSpline.Tests.Solvers;

/// <summary>Small hierarchical systems for the solver tests.</summary>
internal static class Systems
{
    /// <summary>A cube or square of the given size, with one corner refined several times.</summary>
    public static Space Corner(int dimension, int levels = 2, double size = 1, SpaceOptions? options = null)
    {
        Domain box = Domain.Box([.. Enumerable.Repeat((0.0, size), dimension)]);
        Space space = Space.Create(box, options ?? new SpaceOptions { Cells = dimension == 2 ? 8 : 4 });
        for (int level = 1; level <= levels; level++)
            space = space.RefineBox([.. Enumerable.Repeat((0.0, Math.ScaleB(1, -level)), dimension)]);
        return space;
    }

    public static Problem Poisson(Space space, bool advection = false) => new(space.Domain)
    {
        Source = 1,
        Advection = advection ? [.. Enumerable.Range(1, space.Dimension).Select(k => Field.Constant(k))] : null,
    };

    public static LinearSystem Assemble(Problem problem, Space space) => new Assembler().Assemble(problem, space);

    /// <summary>Writes into a matrix, as no assembly would.</summary>
    public static Span<double> WritableValues(this LinearSystem system) => MemoryMarshal.AsMemory(system.Matrix.Values).Span;
}
