using FastHBSpline.Tests.Geometry;
using FastHBSpline.Text;

namespace FastHBSpline.Fuzz;

/// <summary>
/// Damaged geometry files, in every format, are read; a domain that is accepted must have a volume and take a space.
/// </summary>
internal sealed class GeometryTarget : ITarget
{
    private static readonly Domain[] Shapes =
    [
        Domain.Box((0, 1), (0, 2)), Domain.LShape(), Domain.LShape(singlePatch: true), Domain.AnnulusSector(1, 2), Domain.Disc(),
        Domain.PlateWithHole(), Domain.LShape().Extrude(0, 1), Domain.AnnulusSector(1, 2).Extrude(0, 1),
    ];

    private readonly TextMutator mutator = new(
        GeometryText.Formats.SelectMany(format => Shapes.Select(shape => GeometryText.Write(shape, format))),
        "PATCH", "INTERFACE", "BOUNDARY", "SUBDOMAIN", "Geometry", "Basis", "KnotVector", "MultiPatch",
        "id_index", "weights", "patches", "elements", "boundary", "edges", "knotvectors", "controlpoints",
        "controlpoints_cartesian", "unitweights", "null", "true", "data");

    public byte[] Generate(Random random) => mutator.Generate(random);

    public void Exercise(byte[] input)
    {
        Domain domain = Domain.Parse(TextFile.Decode(input));
        double volume = domain.Inspect().Volume;
        if (!(volume > 0 && double.IsFinite(volume)))
            throw new InvalidOperationException($"A domain of volume {volume} was accepted.");
        new Problem(domain).Validate();
        Space.Create(domain, new SpaceOptions());
    }
}
