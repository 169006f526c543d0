"""Adaptive refinement with SciPy as the linear solver. SciPy reads the library's matrix in place, without a copy.

Run: python3 scipy_solver.py PREFIX/lib/libfasthb.so
"""

import ctypes
import sys
import weakref
from ctypes import POINTER, byref, c_char_p, c_double, c_int32, c_int64, c_void_p
from typing import Any

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from numpy.typing import NDArray

PROBLEM = b"""
[domain]
box = [[0, 1], [0, 1]]
[equation]
exact = "exp(-100*((x-0.5)^2 + (y-0.5)^2))"
[space]
degree = 3
"""


class SystemView(ctypes.Structure):
    """fasthb_system_view, with its fasthb_csr written out."""

    _fields_ = [
        ("rows", c_int64), ("columns", c_int64), ("nonzeros", c_int64),
        ("row_starts", c_void_p), ("column_indices", c_void_p), ("values", c_void_p),
        ("load", c_void_p), ("row_dofs", c_void_p), ("is_symmetric", c_int32),
    ]


class EstimateView(ctypes.Structure):
    """fasthb_estimate_view."""

    _fields_ = [
        ("estimator", c_double), ("h1_error", c_double), ("l2_error", c_double),
        ("indicators", c_void_p), ("cell_indicators", c_void_p), ("indicator_count", c_int64), ("cell_count", c_int64),
    ]


library = ctypes.CDLL(sys.argv[1] if len(sys.argv) > 1 else "libfasthb.so")
library.fasthb_last_error.restype = c_char_p


def call(name: str, *arguments: object) -> None:
    if getattr(library, f"fasthb_{name}")(*arguments) != 0:
        raise RuntimeError(library.fasthb_last_error().decode())


def make(name: str, *arguments: object) -> c_void_p:
    """Calls a function whose last parameter receives a handle. The handle is released when Python drops it."""
    handle = c_void_p()
    call(name, *arguments, byref(handle))
    weakref.finalize(handle, call, "release", c_void_p(handle.value))
    return handle


def borrow(owner: c_void_p, address: int, item: Any, length: int) -> NDArray[Any]:
    """A read-only array in the library's memory, which keeps its owner's handle alive."""
    memory = (item * length).from_address(address)
    memory.owner = owner
    array: NDArray[Any] = np.frombuffer(memory, dtype=item)
    array.flags.writeable = False
    return array


def solve(system: c_void_p) -> c_void_p:
    view = SystemView()
    call("system_get_view", system, byref(view))
    values = borrow(system, view.values, c_double, view.nonzeros)
    columns = borrow(system, view.column_indices, c_int32, view.nonzeros)
    row_starts = borrow(system, view.row_starts, c_int32, view.rows + 1)
    matrix = scipy.sparse.csr_matrix((values, columns, row_starts), shape=(view.rows, view.columns), copy=False)
    assert matrix.data.ctypes.data == view.values and matrix.indices.ctypes.data == view.column_indices, "SciPy made a copy"

    unknowns = scipy.sparse.linalg.spsolve(matrix, borrow(system, view.load, c_double, view.rows))
    return make("solution_from_unknowns", system, unknowns.ctypes.data_as(POINTER(c_double)), c_int64(len(unknowns)))


def main() -> None:
    problem = make("problem_parse", PROBLEM, None)
    space = make("space_create", problem)
    errors = EstimateView()
    for step in range(1, 11):
        system = make("assemble", None, problem, space)
        solution = solve(system)
        estimate = make("estimate_error", None, system, solution)
        call("estimate_get_view", estimate, byref(errors))
        print(f"{step:2}: {errors.indicator_count:5} unknowns, estimator {errors.estimator:.3e}, error {errors.h1_error:.3e}")
        space = make("refine", problem, estimate)

    height = c_double()
    call("evaluate", None, solution, (c_double * 2)(0.5, 0.5), c_int64(1), c_int32(2), byref(height), None)
    print(f"u at the centre: {height.value:.6f}")
    if not (errors.h1_error < 1e-3 and abs(height.value - 1) < 1e-4):
        sys.exit("The solution is not the peak.")


if __name__ == "__main__":
    main()
