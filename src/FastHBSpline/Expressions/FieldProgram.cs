using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Expressions;

/// <summary>
/// Several fields compiled together, sharing their subexpressions, into steps of a register machine. Immutable.
/// Every value lives in a slot: first the variables, then the callbacks, the constants and the registers.
/// </summary>
internal sealed unsafe class FieldProgram
{
    /// <param name="fields">Each with the key that an error about it carries, unless the field has its own.</param>
    /// <param name="dimension">How many coordinates of a point an error shows.</param>
    public FieldProgram(IReadOnlyList<(string Key, Field Field)> fields, int dimension = 3)
    {
        Dimension = dimension;
        Fields = new Field[fields.Count];
        var graph = new Graph();
        int[] roots = new int[fields.Count];
        for (int k = 0; k < roots.Length; k++)
        {
            (string key, Field field) = fields[k];
            Fields[k] = field.Key is null ? field.Named(key) : field;
            roots[k] = Lowering.Lower(field.Expression, graph);
        }

        // The results keep their registers to the end, where they are checked and copied out.
        int[] lastUse = graph.LastUses(roots), slots = new int[graph.Count];
        foreach (int root in roots) lastUse[root] = graph.Count;
        PlaceLeaves(graph, lastUse, slots);
        Schedule(graph, lastUse, slots);
        Results = new int[roots.Length];
        for (int k = 0; k < roots.Length; k++) Results[k] = slots[roots[k]];
    }

    public int Dimension { get; }

    public Field[] Fields { get; }

    /// <summary>The slot of each field's value.</summary>
    public int[] Results { get; }

    /// <summary>How many variables the caller must give: x, y, z and any further ones that a field uses.</summary>
    public int Variables { get; private set; } = 3;

    public List<BatchFunction> Callbacks { get; } = [];

    public List<Node> Constants { get; } = [];

    public int Registers { get; private set; }

    public int FirstConstant => Variables + Callbacks.Count;

    public int FirstRegister => FirstConstant + Constants.Count;

    public Step[] Steps { get; private set; } = [];

    public FieldEvaluator CreateEvaluator() => new(this);

    private void PlaceLeaves(Graph graph, int[] lastUse, int[] slots)
    {
        for (int i = 0; i < graph.Count; i++)
        {
            if (graph[i].Op != Op.Variable) continue;
            slots[i] = (int)graph[i].Value;
            Variables = Math.Max(Variables, slots[i] + 1);
        }

        for (int i = 0; i < graph.Count; i++)
        {
            if (graph[i].Callback is not { } callback) continue;
            slots[i] = FirstConstant;
            Callbacks.Add(callback);
        }

        for (int i = 0; i < graph.Count; i++)
        {
            if (!graph.IsConstant(i) || lastUse[i] == Node.None) continue;
            slots[i] = FirstRegister;
            Constants.Add(graph[i]);
        }
    }

    // A register is free again after its value's last use, and the one freed last, still in cache, is taken first.
    private void Schedule(Graph graph, int[] lastUse, int[] slots)
    {
        var steps = new List<Step>();
        int[] free = new int[graph.Count];
        int freeCount = 0;
        for (int i = 0; i < graph.Count; i++)
        {
            Node node = graph[i];
            if (node.IsLeaf || lastUse[i] == Node.None) continue;
            slots[i] = freeCount > 0 ? free[--freeCount] : FirstRegister + Registers++;
            int a = node.A, b = node.B == Node.None ? a : node.B, c = node.C == Node.None ? a : node.C;
            steps.Add(new Step(node.Op, slots[i], slots[a], slots[b], slots[c]));
            foreach (int operand in (int[])[a, b, c])
            {
                if (lastUse[operand] != i || graph[operand].IsLeaf) continue;
                free[freeCount++] = slots[operand];
                lastUse[operand] = Node.None;
            }
        }

        Steps = steps.ToArray();
    }

    /// <summary>One kernel call, on slots. An operand that the operation does not have repeats the first.</summary>
    /// <remarks>Inlined, the question about the CPU would keep its caller from being compiled ahead of time.</remarks>
    [method: MethodImpl(MethodImplOptions.NoInlining)]
    internal sealed class Step(Op op, int target, int a, int b, int c)
    {
        public readonly delegate*<double*, Operand*, Operand*, Operand*, int, void> Run =
            Simd.Use512 ? Kernels<Lanes512>.For(op) : Kernels<LanesNative>.For(op);

        public readonly int Target = target, A = a, B = b, C = c;
    }
}
