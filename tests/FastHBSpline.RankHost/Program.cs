// A program for mpirun to start: it uses the library as a host would, for the distributed tests and measurements.
using FastHBSpline;
using FastHBSpline.RankHost;

switch (args)
{
    case ["histories", .. var files]:
        Scenarios.Histories(files);
        return 0;
    case ["faults"]:
        Scenarios.Faults();
        return 0;
    case ["halves"]:
        Scenarios.Halves();
        return 0;
    case ["measure", var threads, var file, .. var settings]:
        Measurement.Run(ProblemFile.Load(file, settings), new Execution { Threads = int.Parse(threads, provider: null) });
        return 0;
    default:
        Console.Error.WriteLine("usage: histories FILE... | faults | halves | measure THREADS FILE [KEY=VALUE]...");
        return 2;
}
