using System.Text;
using FastHBSpline.Numerics;

namespace FastHBSpline.Output;

/// <summary>
/// Writes a range of the active cells as a VTK unstructured grid with raw appended data. A large grid is cut into pieces within
/// the one file. Their sizes are known in advance, so the file is written front to back with one piece in memory.
/// </summary>
internal sealed class VtuWriter(Solution solution, Field? exact, ErrorEstimate? estimate, Workers workers)
{
    private readonly VtkArray[] arrays = VtkArray.All(exact is not null, estimate is not null);

    public int NodesPerPiece { get; init; } = 1 << 20;

    public static string Start(string type) =>
        $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"{type}\" version=\"2.2\" " +
        $"byte_order=\"{(BitConverter.IsLittleEndian ? "Little" : "Big")}Endian\" header_type=\"UInt64\">\n";

    /// <summary>Writes the cells from <paramref name="start"/> up to <paramref name="end"/>, in the order of the space.</summary>
    public void Write(Stream stream, int start, int end)
    {
        Space space = solution.Space;
        var byOrder = new Dictionary<int, LagrangeCell>();
        LagrangeCell[][] shapes = space.Map((level, patch, _) =>
        {
            int order = LagrangeCell.OrderFor(space, level, space.Domain.Patches[patch]);
            return byOrder.TryGetValue(order, out LagrangeCell? shape) ? shape : byOrder[order] = new(space.Dimension, order);
        });

        IEnumerable<Cell> range = space.Cells.Skip(start).Take(end - start);
        List<(int Nodes, int Cells)> sizes = [(0, 0)];
        foreach (Cell cell in range)
        {
            if (sizes[^1].Nodes >= NodesPerPiece) sizes.Add((0, 0));
            sizes[^1] = (sizes[^1].Nodes + shapes[cell.Level][cell.Patch - 1].Connectivity.Length, sizes[^1].Cells + 1);
        }
        stream.Write(Encoding.UTF8.GetBytes(Header(sizes)));

        var piece = new VtkPiece(solution, exact, estimate, workers);
        using IEnumerator<Cell> next = range.GetEnumerator();
        foreach (var (_, count) in sizes)
        {
            var cells = new Cell[count];
            for (int n = 0; n < count && next.MoveNext(); n++) cells[n] = next.Current;
            piece.Fill(start, cells, shapes);
            start += count;
            foreach (VtkArray array in arrays)
            {
                stream.Write(BitConverter.GetBytes((ulong)piece.Bytes(array).Length));
                stream.Write(piece.Bytes(array));
            }
        }
        stream.Write("\n</AppendedData>\n</VTKFile>\n"u8);
    }

    private string Header(List<(int Nodes, int Cells)> sizes)
    {
        List<string> lines = ["<UnstructuredGrid>"];
        long offset = 0;
        foreach (var (nodes, cells) in sizes)
        {
            lines.Add(Invariant($"<Piece NumberOfPoints=\"{nodes}\" NumberOfCells=\"{cells}\">"));
            foreach (IGrouping<string, VtkArray> section in arrays.GroupBy(array => array.Section))
            {
                lines.Add($"<{section.Key}{section.First().SectionAttributes}>");
                foreach (VtkArray array in section)
                {
                    lines.Add(Invariant($"<DataArray {array.Attributes} format=\"appended\" offset=\"{offset}\"/>"));
                    offset += sizeof(ulong) + array.Bytes(nodes, cells);
                }
                lines.Add($"</{section.Key}>");
            }
            lines.Add("</Piece>");
        }
        lines.AddRange("</UnstructuredGrid>", "<AppendedData encoding=\"raw\">", "_");
        return Start("UnstructuredGrid") + string.Join('\n', lines);
    }
}
