using FastHBSpline.Text;

namespace FastHBSpline.Geometry.Formats;

/// <summary>Reads an MFEM NURBS mesh, v1.0 or v1.1, with its own net for each patch or with one global list of points.</summary>
internal sealed class MfemReader
{
    private readonly DomainDraft draft = new();
    private readonly Tokens file;
    private readonly MfemTopology topology;

    private MfemReader(string text)
    {
        file = new Tokens(text.AsMemory());
        Tokens header = file.NextLine("the header");
        if (!(header.Accept("MFEM") && header.Accept("NURBS") && header.Accept("mesh")
            && (header.Accept("v1.0") || header.Accept("v1.1"))))
            throw file.Error("of MFEM's formats, only the conforming 'MFEM NURBS mesh v1.0' and 'v1.1' can be read.");
        topology = new MfemTopology(file);
    }

    private int Dimension => topology.Dimension;

    public static DomainDraft Read(string text) => new MfemReader(text).ReadFile();

    private DomainDraft ReadFile()
    {
        if (file.Accept("patches"))
            for (int patch = 0; patch < topology.Patches.Count; patch++) ReadPatch();
        else if (file.Accept("knotvectors")) ReadGlobalForm();
        else throw file.Unexpected("'patches' or 'knotvectors'");

        RefusePartialOrPeriodic();
        file.Accept("mfem_mesh_end");
        if (!file.AtEnd) throw file.Unexpected("the end of the file");
        topology.Describe(draft);
        return draft;
    }

    private void ReadPatch()
    {
        file.Expect("knotvectors");
        int line = file.Line;
        file.Integer("the count of knot vectors", Dimension, Dimension);
        int[] degrees = new int[Dimension];
        double[][] knots = new double[Dimension][];
        for (int k = 0; k < Dimension; k++) (degrees[k], knots[k]) = ReadKnots();
        int count = PointCount(degrees, knots, line);

        file.Expect("dimension");
        int coordinates = file.Integer("the dimension of space", Dimension, 3);
        bool cartesian = file.Accept("controlpoints_cartesian");
        if (!cartesian && !file.Accept("controlpoints_homogeneous")) file.Expect("controlpoints");
        double[] rows = file.Numbers("the control points", (long)count * (coordinates + 1));
        double[] points = new double[count * coordinates], weights = new double[count];
        for (int i = 0; i < count; i++)
        {
            weights[i] = rows[i * (coordinates + 1) + coordinates];
            for (int c = 0; c < coordinates; c++)
                points[i * coordinates + c] = rows[i * (coordinates + 1) + c] / (cartesian ? 1 : weights[i]);
        }
        draft.Add(degrees, knots, coordinates, points, weights, line);
    }

    private void ReadGlobalForm()
    {
        var vectors = new List<(int Degree, double[] Knots)>();
        for (int k = file.Integer("the count of knot vectors", 1); k > 0; k--) vectors.Add(ReadKnots());
        SkipSpacing();
        RefusePartialOrPeriodic();

        var nets = new List<(int[] Degrees, double[][] Knots, int[] Counts)>();
        foreach (var (corners, line) in topology.Patches)
        {
            var (degrees, knots) = topology.KnotsOf(corners, vectors, line);
            PointCount(degrees, knots, line);
            nets.Add((degrees, knots, [.. knots.Select((vector, k) => vector.Length - degrees[k] - 1)]));
        }
        var numbering = new MfemNumbering(topology, [.. nets.Select(net => net.Counts)], vectors);

        double[]? weights = null;
        if (file.Accept("weights")) weights = file.Numbers("the weights", numbering.Count);
        else if (!file.Accept("unitweights") && !file.Accept("autoweights")) throw file.Unexpected("'weights' or 'unitweights'");
        file.Expect("FiniteElementSpace");
        file.Expect("FiniteElementCollection:");
        if (!file.Peek().StartsWith("NURBS", StringComparison.OrdinalIgnoreCase)) throw file.Unexpected("a NURBS collection");
        file.Word("the collection");
        file.Expect("VDim:");
        int coordinates = file.Integer("VDim", Dimension, 3);
        file.Expect("Ordering:");
        bool byPoint = file.Integer("Ordering", 0, 1) == 1;
        double[] values = file.Numbers("the control points", numbering.Count * coordinates);

        for (int patch = 0; patch < nets.Count; patch++)
        {
            long[] numbers = numbering.PointsOf(patch);
            double[] points = new double[numbers.Length * coordinates];
            for (int i = 0; i < numbers.Length; i++)
                for (int c = 0; c < coordinates; c++)
                    points[i * coordinates + c] =
                        values[byPoint ? numbers[i] * coordinates + c : c * numbering.Count + numbers[i]];
            double[]? own = weights is null ? null : Array.ConvertAll(numbers, number => weights[number]);
            draft.Add(nets[patch].Degrees, nets[patch].Knots, coordinates, points, own, topology.Patches[patch].Line);
        }
    }

    private (int Degree, double[] Knots) ReadKnots()
    {
        int degree = file.Integer("the degree of a knot vector", 1, Patch.MaxDegree);
        int count = file.Integer("the count of control points", degree + 1, Patch.MaxPoints);
        return (degree, file.Numbers("the knots", count + degree + 1));
    }

    /// <summary>Version 1.1 says how MFEM would space the knots of a refinement. That does not affect the shape.</summary>
    private void SkipSpacing()
    {
        while (file.Accept("refinements") || file.Accept("knotvector_refinements") || file.Accept("spacing"))
            while (NumberText.TryParse(file.Peek(), out _)) file.Word("a spacing");
    }

    private void RefusePartialOrPeriodic()
    {
        if (file.Accept("mesh_elements"))
            throw file.Error("'mesh_elements' selects a part of the patches, which is not supported.");
        if (file.Accept("periodic")) throw file.Error("periodic meshes are not supported.");
    }

    private static int PointCount(int[] degrees, double[][] knots, int line)
    {
        double count = 1;
        for (int k = 0; k < degrees.Length; k++) count *= knots[k].Length - degrees[k] - 1;
        return Patch.CheckPointCount(count, line);
    }
}
