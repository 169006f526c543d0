Task("PublicApi")
    .Description("Rewrites the lists of public members that PublicApiAnalyzers holds the two libraries to.")
    .Does(() =>
    {
        foreach (string project in new[] { "src/FastHBSpline", "src/FastHBSpline.ProblemFiles" })
        {
            // With the list of new members empty, the analyzer names each one that has not shipped.
            string list = $"{project}/PublicAPI.Unshipped.txt", log = $"artifacts/api/{System.IO.Path.GetFileName(project)}.log";
            string before = System.IO.File.ReadAllText(list);
            System.IO.File.WriteAllText(list, "#nullable enable\n");
            try
            {
                Run("dotnet", "build", project, "--artifacts-path", "artifacts/api", "-p:RunAnalyzers=true",
                    "-p:TreatWarningsAsErrors=false",
                    "-p:PreferredUILang=en-US", "-noConsoleLogger", $"-fileLoggerParameters:LogFile={log};Verbosity=quiet");
            }
            catch (CakeException)
            {
                System.IO.File.WriteAllText(list, before);
                throw new CakeException($"{project} does not build. See {log}.");
            }

            const string Unlisted = "RS0016: Symbol '(.*)' is not part";
            var members = System.Text.RegularExpressions.Regex.Matches(System.IO.File.ReadAllText(log), Unlisted)
                .Select(match => match.Groups[1].Value).Distinct().Order(StringComparer.Ordinal);
            System.IO.File.WriteAllText(list, string.Join('\n', ["#nullable enable", .. members, ""]));
        }
    });
