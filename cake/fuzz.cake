// dotnet tool exec cake.tool -- --target=Fuzz --seconds=600 --seed=1000000

Task("Fuzz")
    .Description("Fuzzes expressions, problem files, geometry files and saved runs, each for --seconds. Findings go to artifacts/fuzz.")
    .IsDependeeOf("Checks")
    .Does(() => Run("dotnet", "run", "--project", "tests/FastHBSpline.Fuzz", "--configuration", "Release", "--",
        Argument("seconds", "3"), Argument("seed", "0"), "artifacts/fuzz"));
