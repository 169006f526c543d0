using System.Security;
using System.Text;
using FastHBSpline.Numerics;
using FastHBSpline.Output;

namespace FastHBSpline;

/// <summary>
/// Writes solutions for ParaView and VTK 9, with a Lagrange cell for each active cell. The nodes carry <c>u</c>,
/// <c>gradient</c> and, given a problem with an exact solution, <c>error</c>. The cells carry <c>level</c>, <c>patch</c> and,
/// given an estimate, <c>estimate</c>. Every file is replaced atomically.
/// </summary>
public static class VtkFile
{
    private const string StepInfix = "-", PieceInfix = "-piece-";

    /// <summary>Writes one binary <c>.vtu</c> file.</summary>
    public static void Write(string path, Solution solution, Problem? problem = null, ErrorEstimate? estimate = null,
        Execution? execution = null, CancellationToken cancellation = default)
    {
        VtuWriter writer = Writer(solution, problem, estimate, execution, cancellation);
        AtomicFile.Write(path, stream => writer.Write(stream, 0, (int)solution.Space.CellCount));
    }

    /// <summary>
    /// Adds a step, from 1, to a <c>.pvd</c> series. For <c>run.pvd</c>, step 3 goes to <c>run-0003.vtu</c>; the series then
    /// lists those of the steps up to this one whose files exist, so that a resumed run carries on with it.
    /// </summary>
    public static void WriteStep(string path, int step, Solution solution, Problem? problem = null,
        ErrorEstimate? estimate = null,
        Execution? execution = null, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(step, 1);
        Write(PartPath(path, StepInfix, step), solution, problem, estimate, execution, cancellation);
        List<string> lines = ["<Collection>"];
        for (int n = 1; n <= step; n++)
            if (PartPath(path, StepInfix, n) is var file && File.Exists(file))
                lines.Add(Invariant($"<DataSet timestep=\"{n}\" file=\"{Reference(file)}\"/>"));
        WriteXml(path, "Collection", [.. lines, "</Collection>"]);
    }

    /// <summary>
    /// Writes one of <paramref name="pieces"/> equal shares of the cells, from 0, for a <c>.pvtu</c> file. For <c>run.pvtu</c>,
    /// piece 3 goes to <c>run-piece-0003.vtu</c>. Each MPI rank writes its own, and then one calls <see cref="WriteIndex"/>.
    /// </summary>
    public static void WritePiece(string path, int piece, int pieces, Solution solution, Problem? problem = null,
        ErrorEstimate? estimate = null, Execution? execution = null, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(piece);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(piece, pieces);
        VtuWriter writer = Writer(solution, problem, estimate, execution, cancellation);
        long cells = solution.Space.CellCount;
        AtomicFile.Write(PartPath(path, PieceInfix, piece),
            stream => writer.Write(stream, (int)(cells * piece / pieces), (int)(cells * (piece + 1) / pieces)));
    }

    /// <summary>
    /// Writes the <c>.pvtu</c> file for the pieces that <see cref="WritePiece"/> wrote with the same arguments.
    /// </summary>
    public static void WriteIndex(string path, int pieces, Problem? problem = null, ErrorEstimate? estimate = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(pieces, 1);
        List<string> lines = ["<PUnstructuredGrid GhostLevel=\"0\">"];
        VtkArray[] arrays = VtkArray.All(problem?.Exact is not null, estimate is not null);
        foreach (var section in arrays.Where(array => array.Section != "Cells").GroupBy(array => array.Section))
        {
            lines.Add($"<P{section.Key}{section.First().SectionAttributes}>");
            lines.AddRange(section.Select(array => $"<PDataArray {array.Attributes}/>"));
            lines.Add($"</P{section.Key}>");
        }
        for (int n = 0; n < pieces; n++) lines.Add($"<Piece Source=\"{Reference(PartPath(path, PieceInfix, n))}\"/>");
        WriteXml(path, "PUnstructuredGrid", [.. lines, "</PUnstructuredGrid>"]);
    }

    /// <summary>Whether a step or a piece of the series or index at <paramref name="path"/> could go to another path.</summary>
    public static bool IsPartOf(string path, string otherPath)
    {
        string other = Path.GetFullPath(otherPath), name = Path.GetFileNameWithoutExtension(other);
        return int.TryParse(name.AsSpan(name.LastIndexOf('-') + 1), out int number) && Array.Exists([StepInfix, PieceInfix],
            infix => string.Equals(PartPath(Path.GetFullPath(path), infix, number), other, StringComparison.OrdinalIgnoreCase));
    }

    private static VtuWriter Writer(Solution solution, Problem? problem, ErrorEstimate? estimate, Execution? execution,
        CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(solution);
        if (problem is not null && problem.Domain != solution.Space.Domain)
            throw new ArgumentException("The problem is posed on another domain than the solution.", nameof(problem));
        if (estimate is not null && estimate.Space != solution.Space)
            throw new ArgumentException("The estimate belongs to another space than the solution.", nameof(estimate));
        problem?.Validate();
        return new VtuWriter(solution, problem?.Exact, estimate, new Workers(execution ?? Execution.Default, cancellation));
    }

    private static string PartPath(string path, string infix, int number)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Invariant($"{Path.ChangeExtension(path, null)}{infix}{number:0000}.vtu");
    }

    private static string Reference(string path) => SecurityElement.Escape(Path.GetFileName(path));

    private static void WriteXml(string path, string type, string[] lines) => AtomicFile.Write(path,
        stream => stream.Write(Encoding.UTF8.GetBytes($"{VtuWriter.Start(type)}{string.Join('\n', lines)}\n</VTKFile>\n")));
}
