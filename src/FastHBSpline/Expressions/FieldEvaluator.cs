using System.Runtime.CompilerServices;
using FastHBSpline.Numerics;

namespace FastHBSpline.Expressions;

/// <summary>Runs a <see cref="FieldProgram"/> on batches whose registers fit the L1 cache. Each worker needs its own.</summary>
internal sealed unsafe class FieldEvaluator
{
    private const int RegisterDoubles = 3072;
    private const int MinBatch = 32, MaxBatch = 256;

    private readonly FieldProgram program;
    private readonly int batch;
    private readonly Scratch<double> memory = new(), callbackValues = new();
    private readonly Scratch<byte> table = new();

    public FieldEvaluator(FieldProgram program)
    {
        this.program = program;
        batch = Math.Clamp(RegisterDoubles / Math.Max(program.Registers, 1), MinBatch, MaxBatch) & -Simd.MaxLanes;
        int slotCount = program.FirstRegister + program.Registers;
        var slots = (Operand*)table.Reserve(slotCount * sizeof(Operand));
        double* next = memory.Reserve(program.Constants.Count * Simd.MaxLanes + program.Registers * batch);
        for (int slot = 0; slot < slotCount; slot++)
        {
            slots[slot] = new Operand { Data = next, Step = 1 };
            if (slot >= program.FirstRegister)
            {
                next += batch;
            }
            else if (slot >= program.FirstConstant)
            {
                slots[slot].Step = 0;
                for (int lane = 0; lane < Simd.MaxLanes; lane++) *next++ = program.Constants[slot - program.FirstConstant].Value;
            }
        }
    }

    /// <summary>
    /// Writes field k to <c>results + k * stride</c>. All buffers have room for <see cref="Simd.Pad"/> of the count;
    /// the padding of the points may hold anything, and that of the results is overwritten with anything.
    /// </summary>
    /// <exception cref="InvalidInputException">A value is not finite.</exception>
    public void Evaluate(double* x, double* y, double* z, int count, double* results, int stride)
    {
        double** variables = stackalloc double*[] { x, y, z };
        Evaluate(variables, 3, count, results, stride);
    }

    /// <summary>The same, for fields that have further variables after x, y and z.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Evaluate(double** variables, int variableCount, int count, double* results, int stride)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(variableCount, program.Variables);
        var slots = (Operand*)table.Pointer;
        for (int v = 0; v < program.Variables; v++) slots[v].Data = variables[v];
        if (program.Callbacks.Count > 0 && count > 0) CallBack(variables, count, slots + program.Variables);

        int inputs = program.FirstConstant;
        for (int start = 0; start < count; start += batch)
        {
            int length = Math.Min(batch, count - start), padded = Simd.Pad(length);
            foreach (FieldProgram.Step step in program.Steps)
                step.Run(slots[step.Target].Data, slots + step.A, slots + step.B, slots + step.C, padded);
            for (int k = 0; k < program.Results.Length; k++)
            {
                double* values = results + (nint)k * stride;
                bool finite = Simd.Use512
                    ? Kernels<Lanes512>.CopyFinite(values + start, slots + program.Results[k], padded)
                    : Kernels<LanesNative>.CopyFinite(values + start, slots + program.Results[k], padded);
                if (!finite) RequireFinite(program.Fields[k], values, variables, start, start + length);
            }

            for (int input = 0; input < inputs; input++) slots[input].Data += batch;
        }

        GC.KeepAlive(this);
    }

    // A callback gets all the points at once, since a call into another language is dear. A value that it skips stays NaN.
    private void CallBack(double** points, int count, Operand* slots)
    {
        int padded = Simd.Pad(count);
        double* values = callbackValues.Reserve(checked(padded * program.Callbacks.Count));
        foreach (BatchFunction callback in program.Callbacks)
        {
            var target = new Span<double>(values, count);
            target.Fill(double.NaN);
            callback(new(points[0], count), new(points[1], count), new(points[2], count), target);
            (slots++)->Data = values;
            values += padded;
        }
    }

    // Finds nothing if only the padding was at fault.
    private void RequireFinite(Field field, double* values, double** points, int start, int end)
    {
        for (int i = start; i < end; i++)
            if (!double.IsFinite(values[i])) throw NotFinite(field, values[i], points[0][i], points[1][i], points[2][i]);
    }

    private InvalidInputException NotFinite(Field field, double value, double x, double y, double z)
    {
        string point = program.Dimension == 2 ? Invariant($"({x:G9}, {y:G9})") : Invariant($"({x:G9}, {y:G9}, {z:G9})");
        string advice = field.Expression.HasCallback ? ""
            : double.IsNaN(value) ? " Look for 0/0, or for a root, logarithm or fractional power of a negative number."
            : " Look for a division by zero, the logarithm of zero or an overflow.";
        string owner = field.Key is null ? "" : $"{field.Key}: ";
        string cause = Invariant($"{owner}{field.Description} is not finite at the point {point}: it is {value}.{advice}");
        return new InvalidInputException(cause) { Key = field.Key };
    }
}
