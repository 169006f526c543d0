"""Runs the six problems of Buffa and Garau, draws their figures, and rewrites the tables of validation.md."""

import argparse
import json
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

DEGREES = (2, 3, 4)

# The cells and unknowns that the paper's figures print, for each degree.
PAPER = [
    ("peak", "last mesh", [(3064, 2884), (3028, 2809), (3400, 3160)]),
    ("peak", "error near 2e-3", [(3064, 2884), (688, 649), (436, 516)]),
    ("diagonal", "last mesh", [(11578, 10958), (10792, 9865), (11338, 10186)]),
    ("lshape", "error near 3e-3", [(500, 530), (314, 350), (254, 322)]),
    ("singular", "error near 5e-6", [(6139, 6213), (280, 379), (67, 127)]),
    ("ring", "error near 1e-6", [(802, 788), (316, 349), (160, 216)]),
]

# Where the curves end, for each degree. The cube's are those of the reference histories, which --reach multiplies.
EXTENT = {
    "peak": (30_000, 30_000, 30_000),
    "diagonal": (50_000, 50_000, 50_000),
    "lshape": (10_000, 5_000, 5_000),
    "singular": (20_000, 5_000, 2_000),
    "ring": (10_000, 5_000, 2_000),
    "cube": (7480, 4859, 2232),
}
SINGULAR = ("lshape", "singular")


@dataclass(frozen=True)
class Run:
    problem: str
    degree: int
    uniform: bool
    steps: list[dict[str, Any]]

    @property
    def optimal_rate(self) -> float:
        return self.degree / (3 if self.problem == "cube" else 2)

    def column(self, name: str) -> np.ndarray:
        return np.array([step[name] for step in self.steps])

    def tail(self, name: str) -> np.ndarray:
        """The steps with at least a tenth of the last one's unknowns, and at least three."""
        dofs = self.column("dofs")
        return self.column(name)[-max(3, np.count_nonzero(dofs >= dofs[-1] / 10)):]

    def rate(self, name: str) -> float:
        return -np.polyfit(np.log(self.tail("dofs")), np.log(self.tail(name)), 1)[0]


def solve(fasthb: Path, problem: str, *arguments: str) -> list[dict[str, Any]]:
    print("fasthb solve --example", problem, *arguments, flush=True)
    output = subprocess.run([fasthb, "solve", "--example", problem, "--json", *arguments], check=True, stdout=subprocess.PIPE)
    return json.loads(output.stdout)["steps"]


def run(fasthb: Path, problem: str, degree: int, dofs: int, uniform: bool) -> Run:
    settings = [f"space.degree={degree}", f"adapt.max_dofs={dofs}"] + (['adapt.marking="uniform"'] if uniform else [])
    return Run(problem, degree, uniform, solve(fasthb, problem, *(word for setting in settings for word in ("--set", setting))))


def draw_mesh(axes: Axes, fasthb: Path, problem: str) -> None:
    """The example's last mesh, or of the cube the layer of cells just below the middle."""
    with tempfile.TemporaryDirectory() as folder:
        last = solve(fasthb, problem, "--vtk", f"{folder}/mesh.vtu")[-1]
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(f"{folder}/mesh.vtu")
        reader.Update()
    grid = reader.GetOutput()
    side = np.linspace(0, 1, 6, endpoint=False)
    outline = [(t, 0) for t in side] + [(1, t) for t in side] + [(1 - t, 1) for t in side] + [(0, 1 - t) for t in side]
    polygons, levels = [], []
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        if problem == "cube" and not cell.GetBounds()[4] < 0.5 - 1e-9 < cell.GetBounds()[5]:
            continue
        points, weights = [[0.0] * 3 for _ in outline], [0.0] * cell.GetNumberOfPoints()
        for (r, s), point in zip(outline, points):
            cell.EvaluateLocation(reference(0), (r, s, 0), point, weights)
        polygons.append([point[:2] for point in points])
        levels.append(grid.GetCellData().GetArray("level").GetTuple1(index))

    top = int(max(levels))
    colours = ListedColormap(colormaps["Spectral_r"](np.linspace(0.1, 0.85, top + 1)))
    cells = PolyCollection(polygons, array=levels, cmap=colours, clim=(-0.5, top + 0.5), edgecolors="0.15", linewidths=0.2)
    axes.add_collection(cells)
    axes.autoscale(tight=True)
    axes.set(aspect="equal", title=f"{problem}{', z = 1/2' if problem == 'cube' else ''}: p = 2, {last['dofs']:,} unknowns")
    axes.figure.colorbar(cells, label="level", ticks=MaxNLocator(integer=True), shrink=0.85)


def draw_curves(axes: Axes, runs: list[Run], name: str, title: str) -> None:
    for one in runs:
        colour = f"C{DEGREES.index(one.degree)}"
        style, label = ("s:", "uniform") if one.uniform else ("o-", "adaptive")
        axes.loglog(one.column("dofs"), one.column(name), style, color=colour, markersize=3, label=f"p = {one.degree}, {label}")
        if not one.uniform:
            ends = one.column("dofs")[-1] * np.array([0.1, 1])
            guide = 0.4 * one.column(name)[-1] * (ends / ends[1]) ** -one.optimal_rate
            axes.loglog(ends, guide, "--", color=colour, linewidth=0.8)
    axes.plot([], [], "k--", linewidth=0.8, label="slope −p/d")
    axes.set(title=title, xlabel="unknowns")
    axes.grid(color="0.9")


def draw(path: Path, fasthb: Path, runs: list[Run]) -> None:
    figure = Figure(figsize=(12, 3.7), dpi=100, layout="constrained")
    mesh, error, estimator = figure.subplots(1, 3)
    draw_mesh(mesh, fasthb, runs[0].problem)
    draw_curves(error, runs, "h1_error", "H¹ error")
    draw_curves(estimator, runs, "estimator", "estimator")
    estimator.legend(fontsize=8, loc="lower left")
    figure.savefig(path)
    Image.open(path).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def table(headings: list[str], rows: list[list[Any]]) -> str:
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in [headings, ["---"] * len(headings), *rows])


def counts_table(runs: list[Run]) -> str:
    rows = []
    for problem, mesh, counts in PAPER:
        for one, (cells, dofs) in zip((one for one in runs if one.problem == problem and not one.uniform), counts):
            ours = next(step for step in one.steps if step["dofs"] >= dofs)
            rows.append([f"{problem}, {mesh}", one.degree, f"{cells} / {dofs}", f"{ours['cells']} / {ours['dofs']}", ours["step"],
                         f"{ours['h1_error']:.2e}", f"{ours['efficiency']:.1f}"])
    return table(["Problem", "p", "The paper", "FastHBSpline", "Step", "H¹ error", "Efficiency"], rows)


def rates_table(runs: list[Run]) -> str:
    uniform = {(one.problem, one.degree): f"{one.rate('h1_error'):.2f}" for one in runs if one.uniform}
    rows = [[one.problem, one.degree, f"{one.steps[-1]['dofs']:,}", f"{one.steps[-1]['h1_error']:.2e}", f"{one.optimal_rate:.2f}",
             f"{one.rate('h1_error'):.2f}", f"{one.rate('estimator'):.2f}", uniform.get((one.problem, one.degree), ""),
             f"{one.tail('efficiency').min():.1f} to {one.tail('efficiency').max():.1f}"] for one in runs if not one.uniform]
    headings = ["Problem", "p", "Unknowns", "H¹ error", "p/d", "Error's rate", "Estimator's rate", "Uniform rate", "Efficiency"]
    return table(headings, rows)


def reach_table(runs: list[Run]) -> str:
    cubes = [one.steps[-1]["dofs"] for one in runs if one.problem == "cube"]
    rows = [[p, f"{theirs:,}", f"{ours:,}", f"{ours / theirs:.0f}"] for p, theirs, ours in zip(DEGREES, EXTENT["cube"], cubes)]
    return table(["p", "Unknowns of the GeoPDEs history", "Unknowns here", "Times further"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fasthb", type=Path)
    parser.add_argument("docs", type=Path, help="the folder that holds validation.md")
    parser.add_argument("--reach", type=int, default=100, help="how many times further than its reference the cube goes")
    options = parser.parse_args()

    (options.docs / "figures").mkdir(exist_ok=True)
    runs: list[Run] = []
    for problem, extents in EXTENT.items():
        new = [run(options.fasthb, problem, degree, dofs * (options.reach if problem == "cube" else 1), uniform)
               for uniform in ([False, True] if problem in SINGULAR else [False]) for degree, dofs in zip(DEGREES, extents)]
        draw(options.docs / "figures" / f"{problem}.png", options.fasthb, new)
        runs += new

    page = options.docs / "validation.md"
    text = page.read_text(encoding="utf-8")
    for name, content in (("counts", counts_table(runs)), ("rates", rates_table(runs)), ("reach", reach_table(runs))):
        text = re.sub(f"(?s)(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", f"\n{content}\n", text, count=1)
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
