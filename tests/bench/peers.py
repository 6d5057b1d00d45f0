"""The same work as steady.lua, by DOLFINx and SciPy: python3 tests/bench/peers.py NAME

Prints NAME, the best time in seconds, the peak memory in MB, and the error. The peers get a mesh
that fits the interface. Imports, form compilation, and DOLFINx's mesh and function spaces are not
timed.
"""

import logging
import resource
import sys
import time
from typing import Callable, TypeVar

import numpy as np

ALPHA = np.pi / 6
LEVEL = 0.8 * np.cos(ALPHA)

Result = TypeVar("Result")
Figures = tuple[float, float, float]  # seconds, megabytes, error


def exact(x: np.ndarray) -> np.ndarray:
    return np.where(x < ALPHA, np.cos(x), np.cos(x) / 5 + LEVEL)


def timed(rounds: int, work: Callable[[], Result]) -> tuple[float, float, Result]:
    """The best time, and the peak memory after one round: PETSc frees the later ones lazily."""
    best, megabytes = np.inf, 0.0
    for _ in range(rounds):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
        megabytes = megabytes or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    return best, megabytes, result


def dolfinx_solve(varying: bool, again: bool = False, n: int = 10**6) -> Figures:
    """With `again`, the matrix's pattern and symbolic factorization are kept from a first solve."""
    import ufl
    from dolfinx import fem, mesh
    from mpi4py import MPI

    domain = mesh.create_unit_interval(MPI.COMM_SELF, n)
    nodes = domain.geometry.x[:, 0]
    nodes[:] = np.interp(nodes, [0, round(ALPHA * n) / n, 1], [0, ALPHA, 1])
    space = fem.FunctionSpace(domain, ("Lagrange", 3))

    x = ufl.SpatialCoordinate(domain)[0]
    ratio = ufl.conditional(x < ALPHA, 1.0, 5.0)
    beta, gamma, c = (ratio * (1 + x * x), ufl.sin(3 * x), 1 + x) if varying else (ratio, 1, 1)
    solution = ufl.cos(x) / ratio + ufl.conditional(x < ALPHA, 0.0, LEVEL)
    diffusion = (1 + x * x) * ufl.cos(x) + 2 * x * ufl.sin(x) if varying else ufl.cos(x)
    f = diffusion - gamma * ufl.sin(x) / ratio + c * solution

    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    dx = ufl.dx(metadata={"quadrature_degree": 8})
    form = (beta * u.dx(0) * v.dx(0) + gamma * u.dx(0) * v + c * u * v) * dx
    true = fem.Function(space)
    true.interpolate(lambda points: exact(points[0]))
    ends = fem.locate_dofs_geometrical(space, lambda p: (p[0] < 0.1 / n) | (p[0] > 1 - 0.1 / n))
    compiled = fem.form(form), fem.form(f * v * dx)
    held, result = [fem.dirichletbc(true, ends)], fem.Function(space)

    def pose():
        options = {"ksp_type": "preonly", "pc_type": "lu"}
        return fem.petsc.LinearProblem(*compiled, bcs=held, u=result, petsc_options=options)

    seconds, megabytes, found = timed(3, pose().solve if again else lambda: pose().solve())
    return seconds, megabytes, float(np.abs(found.x.array - true.x.array).max())


def scipy_sweep() -> Figures:
    """Both layers are mapped to s in [0, 1], each with its u and its flux."""
    from scipy.integrate import solve_bvp

    start, width = np.array([[0], [ALPHA]]), np.array([[ALPHA], [1 - ALPHA]])
    beta, level = np.array([[1.0], [5.0]]), np.array([[0], [LEVEL]])
    right = np.cos(1) / 5 + LEVEL

    def slopes(s: np.ndarray, y: np.ndarray) -> np.ndarray:
        x, u, flux = start + width * s, y[:2], y[2:]
        f = np.cos(x) - np.sin(x) / beta + np.cos(x) / beta + level
        return np.vstack([width * flux / beta, width * (flux / beta + u - f)])

    def conditions(at_0: np.ndarray, at_1: np.ndarray) -> np.ndarray:
        return np.array([at_0[0] - 1, at_1[1] - right, at_1[0] - at_0[1], at_1[2] - at_0[3]])

    def solve(tol: float):
        return solve_bvp(slopes, conditions, np.linspace(0, 1, 9), np.zeros((4, 9)), tol=tol)

    def error(found) -> float:
        s = np.linspace(0, 1, 1001)
        return float(np.abs(found.sol(s)[:2] - exact(start + width * s)).max())

    # Its tolerance is on the residual, so it gets the loosest that brings the error to 1e-11.
    tol = next(10.0**-k for k in range(4, 13) if error(solve(10.0**-k)) <= 1e-11)
    seconds, megabytes, found = timed(50, lambda: solve(tol))
    return seconds, megabytes, error(found)


WORK = {
    "million": lambda: dolfinx_solve(varying=False),
    "million_again": lambda: dolfinx_solve(varying=False, again=True),
    "varying_again": lambda: dolfinx_solve(varying=True, again=True),
    "varying": lambda: dolfinx_solve(varying=True),
    "sweep": scipy_sweep,
}

if __name__ == "__main__":
    logging.disable(logging.INFO)  # the form compiler's chatter
    print("{} {:.3g} {:.0f} {:.1e}".format(sys.argv[1], *WORK[sys.argv[1]]()))
