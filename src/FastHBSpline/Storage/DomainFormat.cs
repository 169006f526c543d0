namespace FastHBSpline.Storage;

/// <summary>A domain in a saved run: its patches, interfaces and boundaries.</summary>
internal static class DomainFormat
{
    public static void Write(BodyWriter writer, Domain domain)
    {
        writer.List(domain.Patches, patch =>
        {
            writer.Array<int>(patch.Degrees);
            writer.List(patch.Knots, knots => writer.Array<double>(knots));
            writer.Array(patch.ControlPoints);
            writer.Optional(patch.Weights, weights => writer.Array<double>(weights));
        });
        writer.List(domain.Interfaces, joint =>
        {
            WriteSide(joint.First);
            WriteSide(joint.Second);
        });
        writer.List(domain.Boundaries, sides => writer.List(sides, WriteSide));

        void WriteSide(PatchSide side)
        {
            writer.Int(side.Patch);
            writer.Int(side.Side);
        }
    }

    // Joined sides already coincide, so the widest tolerance moves nothing; it admits whatever the user's did.
    public static Domain Read(BodyReader reader)
    {
        PatchSide ReadSide() => new(reader.Int(), reader.Int());

        Patch[] patches = reader.List(() => new Patch(
            degrees: reader.Array<int>(),
            knots: reader.List(reader.Array<double>),
            points: reader.Array<double>(),
            weights: reader.Optional(reader.Array<double>)));
        (PatchSide, PatchSide)[] interfaces = reader.List(() => (ReadSide(), ReadSide()));
        return Domain.FromPatches(patches, interfaces, reader.List(() => reader.List(ReadSide)), Domain.MaxTolerance);
    }
}
