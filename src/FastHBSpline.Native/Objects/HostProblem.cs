namespace FastHBSpline.Native;

/// <summary><c>fasthb_coefficient</c>.</summary>
internal enum Coefficient
{
    Diffusion,
    Advection,
    Reaction,
    Source,
    Exact,
}

/// <summary><c>fasthb_problem</c>: a problem file, with the coefficients and conditions that the host has replaced.</summary>
internal sealed class HostProblem(ProblemFile file)
{
    private readonly Lock gate = new();

    public ProblemFile File => file;

    /// <summary>The equation as it is now. A change makes a new one, so calls under way are not affected.</summary>
    public Problem Problem { get; private set; } = file.Problem;

    public void Set(Coefficient coefficient, Field[] fields)
    {
        int d = Problem.Domain.Dimension;
        lock (gate)
        {
            Problem = (coefficient, fields) switch
            {
                (Coefficient.Diffusion, [var scalar]) => Problem with { Diffusion = scalar },
                (Coefficient.Diffusion, [var xx, var xy, var yy]) when d == 2 =>
                    Problem with { Diffusion = Diffusion.Tensor([xx, xy], [xy, yy]) },
                (Coefficient.Diffusion, [var xx, var xy, var xz, var yy, var yz, var zz]) when d == 3 =>
                    Problem with { Diffusion = Diffusion.Tensor([xx, xy, xz], [xy, yy, yz], [xz, yz, zz]) },
                (Coefficient.Advection, _) when fields.Length == d => Problem with { Advection = fields },
                (Coefficient.Reaction, [var reaction]) => Problem with { Reaction = reaction },
                (Coefficient.Source, [var source]) => Problem with { Source = source },
                (Coefficient.Exact, [var exact]) => Problem with { Exact = exact },
                _ => throw new MisuseException(
                    Invariant($"The coefficient '{coefficient}' cannot be given by {fields.Length} fields in {d}D.")),
            };
        }
    }

    public void SetBoundary(BoundaryKind kind, Field? value, Field? alpha, int[] sides)
    {
        if (sides.Length == 0) throw new MisuseException("A condition needs at least one side.");
        int[] all = [.. Problem.Domain.Boundaries.Index().Where(side => side.Item.Count > 0).Select(side => side.Index + 1)];
        foreach (int side in sides.Except(all))
            throw new InvalidInputException(Invariant($"the domain has no side {side}. Its sides are {string.Join(", ", all)}."));

        BoundaryCondition added = Condition(kind, value, alpha, [.. sides.Distinct()]);
        lock (gate)
        {
            IEnumerable<BoundaryCondition> kept =
                from old in Problem.Boundaries
                let left = (old.Sides.Count == 0 ? all : old.Sides).Except(sides).ToArray()
                where left.Length > 0
                select Condition(old.Kind, old.Value, old.Alpha, left);
            Problem = Problem with { Boundaries = [.. kept, added] };
        }
    }

    private static BoundaryCondition Condition(BoundaryKind kind, Field? value, Field? alpha, int[] sides) => (kind, alpha) switch
    {
        (BoundaryKind.Dirichlet, null) => BoundaryCondition.Dirichlet(value, sides),
        (BoundaryKind.Neumann, null) => BoundaryCondition.Neumann(value, sides),
        (BoundaryKind.Robin, not null) => BoundaryCondition.Robin(alpha, value, sides),
        _ => throw new MisuseException("A condition is Dirichlet or Neumann without alpha, or Robin with alpha."),
    };
}
