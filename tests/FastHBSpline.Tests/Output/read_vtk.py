"""Reads a .vtu or .pvtu file with VTK itself, and prints what VTK makes of it as JSON."""

import json
import sys

import vtk

INSIDE = (0.21, 0.66, 0.37)
# The five-point Gauss rule on [0, 1], as nodes and weights.
GAUSS = [
    (0.046910077030668, 0.118463442528095),
    (0.230765344947158, 0.239314335249683),
    (0.5, 0.284444444444444),
    (0.769234655052842, 0.239314335249683),
    (0.953089922969332, 0.118463442528095),
]


def locate(cell: vtk.vtkCell, parameter: list[float]) -> tuple[list[float], list[float]]:
    """The physical point of a parameter, and the weight of each node there."""
    point, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(vtk.reference(0), parameter, point, weights)
    return point, weights


def signed_volume(cell: vtk.vtkCell) -> float:
    """Integrates the determinant of VTK's own map of the cell, differentiated by central differences."""
    dimension = cell.GetCellDimension()
    total = 0.0
    for w, c in GAUSS if dimension == 3 else [(0.0, 1.0)]:
        for v, b in GAUSS:
            for u, a in GAUSS:
                columns = [[0.0, 0.0, 1.0]] * 3
                for k in range(dimension):
                    ahead, behind = ([x + (step if i == k else 0) for i, x in enumerate((u, v, w))] for step in (1e-4, -1e-4))
                    columns[k] = [(p - q) / 2e-4 for p, q in zip(locate(cell, ahead)[0], locate(cell, behind)[0])]
                total += a * b * c * vtk.vtkMath.Determinant3x3(*columns)
    return total


def describe(grid: vtk.vtkUnstructuredGrid, index: int) -> dict[str, list[float]]:
    """One cell: its volume, its cell data, and its point data interpolated at a point inside."""
    cell = grid.GetCell(index)
    point, weights = locate(cell, list(INSIDE))
    found = {"point": point, "volume": [signed_volume(cell)], "type": [cell.GetCellType()]}
    for array in map(grid.GetCellData().GetArray, range(grid.GetCellData().GetNumberOfArrays())):
        found[array.GetName()] = list(array.GetTuple(index))
    for array in map(grid.GetPointData().GetArray, range(grid.GetPointData().GetNumberOfArrays())):
        found[array.GetName()] = [
            sum(weight * array.GetComponent(cell.GetPointId(node), k) for node, weight in enumerate(weights))
            for k in range(array.GetNumberOfComponents())
        ]
    return found


def main(path: str) -> None:
    reader = vtk.vtkXMLPUnstructuredGridReader() if path.endswith(".pvtu") else vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    json.dump([describe(grid, index) for index in range(grid.GetNumberOfCells())], sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])
