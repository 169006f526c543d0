namespace FastHBSpline.Output;

/// <summary>One array of a VTK file, and the XML element that holds it.</summary>
internal sealed record VtkArray(string Section, string Name, string Type, int Components, bool PerNode)
{
    /// <summary>The arrays, in the order of the file.</summary>
    public static VtkArray[] All(bool withError, bool withEstimate) => Array.FindAll<VtkArray>(
        [
            new("PointData", "u", "Float64", 1, PerNode: true),
            new("PointData", "gradient", "Float64", 3, PerNode: true),
            new("PointData", "error", "Float64", 1, PerNode: true),
            new("CellData", "level", "Int32", 1, PerNode: false),
            new("CellData", "patch", "Int32", 1, PerNode: false),
            new("CellData", "estimate", "Float64", 1, PerNode: false),
            new("Points", "points", "Float64", 3, PerNode: true),
            new("Cells", "connectivity", "Int32", 1, PerNode: true),
            new("Cells", "offsets", "Int32", 1, PerNode: false),
            new("Cells", "types", "UInt8", 1, PerNode: false),
        ],
        array => (withError || array.Name != "error") && (withEstimate || array.Name != "estimate"));

    public string Attributes => Invariant($"type=\"{Type}\" Name=\"{Name}\" NumberOfComponents=\"{Components}\"");

    /// <summary>The attributes of the section, which choose what a viewer shows first.</summary>
    public string SectionAttributes => Section == "PointData" ? " Scalars=\"u\" Vectors=\"gradient\"" : "";

    public long Bytes(int nodes, int cells) =>
        (long)(PerNode ? nodes : cells) * Components * (Type == "Float64" ? 8 : Type == "Int32" ? 4 : 1);
}
