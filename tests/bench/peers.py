"""The same work as the Lua benchmarks, by DOLFINx and SciPy: python3 tests/bench/peers.py NAME

Prints the best time in seconds, the peak memory in MB, and the error. The peers get a mesh that
fits the interface, exact Jacobians, and the loosest tolerance that brings the error to the one asked
of ife. Imports, form compilation, and DOLFINx's mesh and function spaces are not timed.
"""

import logging
import resource
import sys
import time
from typing import Callable, TypeVar

import numpy as np
from scipy import integrate, optimize, signal, sparse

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


def loosest(error_at: Callable[[float], float], wanted: float) -> float:
    """Of the tolerances 1e-3, 5e-4, 2e-4, 1e-4 and so on."""
    tolerances = (digit * 10.0**-k for k in range(4, 13) for digit in (10, 5, 2))
    return next(tol for tol in tolerances if error_at(tol) <= wanted)


def scipy_sweep() -> Figures:
    """Both layers are mapped to s in [0, 1], each with its u and its flux."""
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
        mesh, guess = np.linspace(0, 1, 9), np.zeros((4, 9))
        return integrate.solve_bvp(slopes, conditions, mesh, guess, tol=tol)

    def error(found) -> float:
        s = np.linspace(0, 1, 1001)
        return float(np.abs(found.sol(s)[:2] - exact(start + width * s)).max())

    tol = loosest(lambda tol: error(solve(tol)), 1e-11)
    seconds, megabytes, found = timed(50, lambda: solve(tol))
    return seconds, megabytes, error(found)


def bratu() -> Figures:
    """-u'' = exp(u) with u = 0 at both ends. The error is relative to the largest u."""
    theta = optimize.brentq(lambda z: z - np.sqrt(2) * np.cosh(z / 4), 0, 3, xtol=1e-16)
    x = np.linspace(0, 1, 1001)
    exact = 2 * np.log(np.cosh(theta / 4) / np.cosh((x - 0.5) * theta / 2))
    by_left, by_right = np.array([[1.0, 0], [0, 0]]), np.array([[0.0, 0], [1, 0]])

    def jacobian(_: np.ndarray, y: np.ndarray) -> np.ndarray:
        result = np.zeros((2, 2, y.shape[1]))
        result[0, 1], result[1, 0] = 1, -np.exp(y[0])
        return result

    def solve(tol: float):
        return integrate.solve_bvp(
            lambda _, y: np.vstack([y[1], -np.exp(y[0])]),
            lambda at_0, at_1: np.array([at_0[0], at_1[0]]),
            np.linspace(0, 1, 9),
            np.zeros((2, 9)),
            fun_jac=jacobian,
            bc_jac=lambda *_: (by_left, by_right),
            tol=tol,
        )

    def error(found) -> float:
        return float(np.abs(found.sol(x)[0] - exact).max() / exact.max())

    tol = loosest(lambda tol: error(solve(tol)), 1e-11)
    seconds, megabytes, found = timed(200, lambda: solve(tol))
    return seconds, megabytes, error(found)


def fisher(points: int = 8000) -> Figures:
    """u_t = u_xx + u (1 - u) by the method of lines, with central differences and BDF."""

    def wave(x, t):
        return 1 / (1 + np.exp(x / np.sqrt(6) - 5 * t / 6)) ** 2

    nodes, h = np.linspace(-20, 40, points, retstep=True)
    x = nodes[1:-1]
    laplacian = sparse.diags([1, -2, 1], [-1, 0, 1], shape=(x.size, x.size), format="csc") / h**2

    def rate(t: float, u: np.ndarray) -> np.ndarray:
        return np.diff(u, 2, prepend=wave(-20, t), append=wave(40, t)) / h**2 + u * (1 - u)

    def solve(tol: float):
        # Errors in the faint leading edge grow, so the absolute tolerance has to be far smaller.
        return integrate.solve_ivp(
            rate,
            (0, 10),
            wave(x, 0),
            method="BDF",
            t_eval=[10],
            jac=lambda _, u: laplacian + sparse.diags(1 - 2 * u, format="csc"),
            rtol=tol,
            atol=1e-3 * tol,
        )

    def error(found) -> float:
        return float(np.abs(found.y[:, -1] - wave(x, 10)).max())

    tol = loosest(lambda tol: error(solve(tol)), 1e-6)
    seconds, megabytes, found = timed(5, lambda: solve(tol))
    return seconds, megabytes, error(found)


def hourly_wall(hours: int = 8760) -> Figures:
    """Finite volumes, stepped by lsim. The error is the change from 40 cells to 320."""
    k = np.arange(hours + 1.0)
    outside = 10 - 10 * np.cos(2 * np.pi * k / 8760) + 5 * np.sin(np.pi * k / 12) + np.sin(k**2)
    ambient = np.column_stack([outside, np.full_like(k, 20)])

    def simulate(cells: int) -> np.ndarray:
        width = 0.2 / cells
        resistance = np.full(cells + 1, width / 1.8)
        resistance[[0, -1]] = width / 3.6 + np.array([1 / 25, 0.13])
        across = np.diff(np.eye(cells + 2), axis=0)
        rates = -(across.T / resistance @ across)[1:-1] / (2.4e6 * width)
        system = rates[:, 1:-1], rates[:, [0, -1]], np.eye(cells), np.zeros((cells, 2))
        return signal.lsim(system, ambient, 3600 * k, np.full(cells, 15.0))[1]

    seconds, megabytes, found = timed(5, lambda: simulate(40))
    finer = simulate(320).reshape(hours + 1, 40, 8).mean(axis=2)
    return seconds, megabytes, float(np.abs(found - finer).max() / np.abs(finer).max())


WORK = {
    "elements": lambda: dolfinx_solve(varying=False),
    "elements_again": lambda: dolfinx_solve(varying=False, again=True),
    "varying_again": lambda: dolfinx_solve(varying=True, again=True),
    "varying": lambda: dolfinx_solve(varying=True),
    "sweep": scipy_sweep,
    "bratu": bratu,
    "fisher": fisher,
    "hourly_wall": hourly_wall,
}

if __name__ == "__main__":
    logging.disable(logging.INFO)  # the form compiler's chatter
    print("{:.3g} {:.0f} {:.1e}".format(*WORK[sys.argv[1]]()))
