using System.Globalization;
using FastHBSpline.Fuzz;

// Arguments: seconds for each target, the first seed, the folder for findings, and optionally the names of some targets.
if (args.Length < 3)
{
    Console.Error.WriteLine("usage: SECONDS SEED FOLDER [values|expressions|problems|geometry|runs]...");
    return 2;
}

var duration = TimeSpan.FromSeconds(double.Parse(args[0], CultureInfo.InvariantCulture));
int seed = int.Parse(args[1], CultureInfo.InvariantCulture);
string folder = Directory.CreateDirectory(args[2]).FullName;

int findings = 0;
foreach (string name in args.Length > 3 ? args[3..] : ["values", "expressions", "problems", "geometry", "runs"])
{
    ITarget target = name switch
    {
        "values" => new ValueTarget(),
        "expressions" => new ExpressionTarget(),
        "problems" => new ProblemTarget(),
        "geometry" => new GeometryTarget(),
        "runs" => new SavedRunTarget(),
        _ => throw new ArgumentException($"There is no target '{name}'."),
    };
    findings += new Campaign(name, target, folder).Run(seed, duration);
}

return findings == 0 ? 0 : 1;
