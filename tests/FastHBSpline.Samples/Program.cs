using System.Reflection;

// The files that samples write go to a folder of their own.
DirectoryInfo folder = Directory.CreateTempSubdirectory("fasthb-samples-");
Directory.SetCurrentDirectory(folder.FullName);

int ran = 0, failed = 0;
foreach (Type type in typeof(Given).Assembly.GetTypes())
{
    if (type.GetCustomAttribute<SampleAttribute>() is not { Runs: true } sample) continue;
    Console.WriteLine($"--- {sample.Place}");
    ran++;
    try
    {
        if (((Given)Activator.CreateInstance(type)!).Run() != 0) throw new InvalidOperationException("Its own check failed.");
    }
    catch (Exception error)
    {
        Console.Error.WriteLine($"{sample.Place}: {error}");
        failed++;
    }
}

Directory.SetCurrentDirectory(Path.GetTempPath());
folder.Delete(recursive: true);
Console.WriteLine($"{ran} samples ran, and {failed} of them failed.");
return ran > 0 && failed == 0 ? 0 : 1;
