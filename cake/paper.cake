// Debian's Python packages belong to its own interpreter, which need not be the first on the PATH.
string paperPython = Argument("python", FileExists("/usr/bin/python3") ? "/usr/bin/python3" : "python3");

Task("Paper")
    .Description("Redraws the figures and tables of docs/validation.md. Needs Python with matplotlib and VTK.")
    .IsDependentOn("Publish")
    .Does(() => Run(paperPython, "bench/paper/paper.py", fasthb, "docs", "--reach", Argument("reach", "100")));
