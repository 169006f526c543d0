namespace FastHBSpline.Storage;

/// <summary>A problem's coefficients and conditions in a saved run. Of a callback, only its place is kept.</summary>
internal sealed class ProblemFormat(BodyReader reader)
{
    private const int TextField = 0, CallbackField = 1, PerPatchField = 2;

    /// <summary>Whether what was read has callbacks, which then cannot be called.</summary>
    public bool HasCallbacks { get; private set; }

    public static void Write(BodyWriter writer, Problem problem)
    {
        writer.List(problem.Diffusion.Rows, row => writer.List(row, WriteField));
        writer.Optional(problem.Advection, vector => writer.List(vector, WriteField));
        WriteField(problem.Reaction);
        writer.Optional(problem.Source, WriteField);
        writer.Optional(problem.Exact, WriteField);
        writer.List(problem.Boundaries, condition =>
        {
            writer.Int((int)condition.Kind);
            writer.Optional(condition.Value, WriteField);
            writer.List(condition.Sides, writer.Int);
            if (condition.Alpha is { } alpha) WriteField(alpha);
        });

        void WriteField(Field field)
        {
            writer.Int(field.Parts is not null ? PerPatchField : field.Text is null ? CallbackField : TextField);
            if (field.Parts is { } parts) writer.List(parts, WriteField);
            if (field.Text is { } text) writer.Text(text);
        }
    }

    public Problem Read(Domain domain) => new(domain)
    {
        Diffusion = reader.List(() => reader.List(ReadField)) switch
        {
            [[var scalar]] => scalar,
            var rows => Diffusion.Tensor(rows),
        },
        Advection = reader.Optional(() => reader.List(ReadField)),
        Reaction = ReadField(),
        Source = reader.Optional(ReadField),
        Exact = reader.Optional(ReadField),
        Boundaries = reader.List(ReadCondition),
    };

    private BoundaryCondition ReadCondition()
    {
        var kind = (BoundaryKind)reader.Choice(3, "boundary condition");
        Field? value = reader.Optional(ReadField);
        int[] sides = reader.Array<int>();
        return new BoundaryCondition(kind, value, kind == BoundaryKind.Robin ? ReadField() : null, sides);
    }

    private Field ReadField()
    {
        int kind = reader.Choice(3, "kind of field");
        if (kind != PerPatchField) return ReadPlainField(kind);
        Field[] parts = reader.List(() => ReadPlainField(reader.Choice(2, "kind of field")));
        return parts.Length > 0 ? Field.PerPatch(parts) : throw new InvalidInputException("a field is given for no patch.");
    }

    private Field ReadPlainField(int kind)
    {
        if (kind == TextField) return Field.Parse(reader.Text());
        HasCallbacks = true;
        return Field.From((_, _) => double.NaN);
    }
}
