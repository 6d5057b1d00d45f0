"""The same work as nonlinear.lua, by SciPy: python3 tests/bench/nonlinear_peers.py NAME

Prints NAME, the best time in seconds, the peak memory in MB, and the error. The peers get exact
Jacobians, and the loosest tolerance that brings the error to the one asked of ife.
"""

import sys
from typing import Callable

import numpy as np
from scipy import integrate, optimize, sparse

from peers import Figures, timed


def loosest(error_at: Callable[[float], float], wanted: float) -> float:
    """Of the tolerances 1e-3, 5e-4, 2e-4, 1e-4 and so on."""
    tolerances = (digit * 10.0**-k for k in range(4, 13) for digit in (10, 5, 2))
    return next(tol for tol in tolerances if error_at(tol) <= wanted)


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


WORK = {"bratu": bratu, "fisher": fisher}

if __name__ == "__main__":
    print("{} {:.3g} {:.0f} {:.1e}".format(sys.argv[1], *WORK[sys.argv[1]]()))
