Task("Consumers")
    .Description("Uses the tool, the packages and the installed C library from an empty folder outside the checkout.")
    .IsDependentOn("Pack")
    .IsDependentOn("CLibrary")
    .IsDependeeOf("Checks")
    .Does(() =>
    {
        string folder = System.IO.Directory.CreateTempSubdirectory("fasthb user ").FullName;
        try
        {
            InstallCLibrary($"{folder}/prefix");
            Run("bash", "tests/consumers.sh", folder, MakeAbsolute(Directory(packageFolder)).FullPath, PackageVersion());
        }
        finally
        {
            System.IO.Directory.Delete(folder, recursive: true);
        }
    });
