using FastHBSpline.Storage;

namespace FastHBSpline.Fuzz;

/// <summary>
/// Saved runs are damaged and given right checksums again, so that the damage reaches the reader. They are then refined.
/// </summary>
internal sealed class SavedRunTarget : ITarget
{
    private static readonly long[] Integers = [0, 1, 2, 3, 9, 64, -1, 100_000, int.MaxValue, int.MinValue, long.MaxValue];
    private static readonly double[] Reals = [0, 1, -1, 0.5, 1e-300, 1e308, double.NaN, double.PositiveInfinity];

    private readonly byte[][] bodies =
    [
        Body(ProblemFile.Parse(ProblemTarget.Full)),
        Body(ProblemFile.Example("ring", ["adapt.max_steps=3", "adapt.estimator=cells"])),
        Body(ProblemFile.Example("cube", ["adapt.max_steps=1", "space.degree=1", "refine.box=[[0,0.5],[0,0.5],[0,0.5]]"])),
    ];

    public byte[] Generate(Random random)
    {
        List<byte> body = [.. TextMutator.Pick(random, bodies)];
        do
        {
            int at = random.Next(body.Count - 8);
            byte[] patch = random.Next(4) switch
            {
                0 => BitConverter.GetBytes(TextMutator.Pick(random, Integers))[..(4 << random.Next(2))],
                1 => BitConverter.GetBytes(TextMutator.Pick(random, Reals)),
                2 => [(byte)(body[at] + random.Next(-2, 3))],
                _ => [(byte)(body[at] ^ (1 << random.Next(8)))],
            };
            if (random.Next(20) > 0) body.RemoveRange(at, patch.Length);
            body.InsertRange(at, patch);
        }
        while (random.Next(3) == 0);

        var file = new MemoryStream();
        Envelope.Write(file, writer => writer.Items<byte>([.. body]));
        return file.ToArray();
    }

    public void Exercise(byte[] input)
    {
        SavedRun saved = SavedRun.Read(new MemoryStream(input), problem: null);
        ProblemFile.Resume(saved);
        Solution solution = saved.State.Solution;
        if (solution.Space.Dofs > 2000) return;
        solution.Space.Refine(saved.State.Estimate.Mark(saved.Options.Marking, saved.Options.Theta), saved.Options.Admissibility);
    }

    private static byte[] Body(ProblemFile file)
    {
        string path = Path.GetTempFileName();
        file.Save(path, Adaptive.Solve(file.Problem, file.CreateSpace(), file.Options).Last);
        byte[] saved = File.ReadAllBytes(path);
        File.Delete(path);
        return saved[Envelope.HeaderBytes..];
    }
}
