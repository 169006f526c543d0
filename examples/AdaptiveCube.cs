// An adaptive solve of a peak in the unit cube. The source and the boundary values follow from the exact solution.
#:property PublishAot=false
using FastHBSpline;

var problem = new Problem(Domain.Box((0, 1), (0, 1), (0, 1))) { Exact = "exp(-100*((x-0.5)^2 + (y-0.5)^2 + (z-0.5)^2))" };
var space = Space.Create(problem.Domain, new SpaceOptions { Degree = 2 });
var result = Adaptive.Solve(problem, space, new AdaptiveOptions { MaxDofs = 6000 });

foreach (var step in result.History) Console.WriteLine($"{step.Dofs,5} unknowns, error {step.H1Error:e2}");
double height = result.Solution.Value(0.5, 0.5, 0.5);
Console.WriteLine($"u at the centre: {height:f5}");
return result.History[^1].H1Error < 5e-3 && Math.Abs(height - 1) < 2e-3 ? 0 : 1;
