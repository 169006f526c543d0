using FastHBSpline.Solvers.Native;
using FastHBSpline.Tests.Reference;
using FastHBSpline.Tests.Support;

namespace FastHBSpline.Tests.Solvers;

/// <summary>The reference histories on the back ends that load a library.</summary>
public sealed class NativeHistoryTests
{
    public static IEnumerable<Backend> Installable =>
        [Backend.Cholmod, Backend.Umfpack, Backend.Petsc, .. Mkl.Find(null).IsFound ? [Backend.Pardiso] : Array.Empty<Backend>()];

    [Test]
    public void GivesEveryReferenceHistory([ValueSource(nameof(Installable))] Backend backend)
    {
        Prerequisites.Require(LinearSolver.Backends().Single(status => status.Backend == backend).IsAvailable,
            $"{backend} is missing.");
        foreach (string name in ReferenceHistory.Names)
        {
            ProblemFile file = ReferenceHistory.Problem(name, $"solver.backend=\"{backend}\"");
            if (backend == Backend.Cholmod && file.Problem.Advection is not null) continue;
            AdaptiveResult result = Adaptive.Solve(file.Problem, file.CreateSpace(), file.Options);
            StepRecord[] rows = ReferenceHistory.Rows(name);
            Assert.That(result.History, Has.Count.EqualTo(rows.Length), $"{name}: {result.Message}");
            foreach (var (actual, expected) in result.History.Zip(rows))
                ReferenceHistory.AssertSame(actual, expected, direct: backend != Backend.Petsc);
        }
    }
}
