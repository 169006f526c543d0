using FastHBSpline.Text;

namespace FastHBSpline.Fuzz;

/// <summary>Damaged problem files are read, and their first space is built. Lines after a form feed are settings.</summary>
internal sealed class ProblemTarget : ITarget
{
    /// <summary>A file with nearly every key.</summary>
    public const string Full = """
        [domain]
        shape = "lshape"
        [equation]
        diffusion = { per_patch = [1, "2 + x^2", [[2, 1], [1, 2]]] }
        advection = [1, "y"]
        reaction = 1
        exact = "sin(x)*y"
        [[boundary]]
        sides = [1, 2]
        dirichlet = "exact"
        [[boundary]]
        sides = [3]
        robin = { alpha = 2, value = "exact" }
        [space]
        degree = [2, 2]
        regularity = 1
        split = 2
        quadrature = 3
        basis = "truncated"
        [[refine]]
        box = [[0, 0.5], [0, 0.5]]
        patch = 1
        times = 2
        [adapt]
        marking = "doerfler"
        theta = 0.5
        admissibility = 2
        max_steps = 2
        [solver]
        backend = "csparse"
        tolerance = 1e-10
        [[quantity]]
        points = [[-0.5, 0.5]]
        [[quantity]]
        line = { from = [-1, -1], to = [1, 1], samples = 3 }
        [[quantity]]
        name = "mass"
        integral = "u^2"
        [[quantity]]
        flux = "all"
        """;

    private const string Settings =
        "\fspace.degree=3\fboundary.2.neumann=x\frefine[1].box[2]=[0,1]\fadapt.max_steps=\fdomain.extrude=";

    private readonly TextMutator mutator = new(
        [Full, Full, Full + Settings, Full + Settings, .. Examples.All.Select(example => example.Text)],
        "domain", "equation", "boundary", "space", "refine", "quantity", "box", "file", "extrude", "sides",
        "neumann", "cells", "source", "per_patch", "energy", "radius", "mkl_path", "exact", "all", "true",
        "disc", "plate_with_hole", "fichera", "annulus", "z");

    public byte[] Generate(Random random) => mutator.Generate(random);

    public void Exercise(byte[] input)
    {
        string[] parts = TextFile.Decode(input).Split('\f');
        try
        {
            ProblemFile file = ProblemFile.Parse(parts[0], "fuzzed.toml", parts[1..], folder: "no-such-folder");

            // A file may well ask for a mesh that takes long to build.
            using var patience = new CancellationTokenSource(TimeSpan.FromMilliseconds(20));
            file.CreateSpace(cancellation: patience.Token);
        }
        catch (OperationCanceledException)
        {
            throw new ResourceLimitException("The mesh is too large to try.");
        }
        catch (InvalidInputException error) when (error.File is null)
        {
            throw new InvalidOperationException("The error does not say where the fault is.", error);
        }
    }
}
