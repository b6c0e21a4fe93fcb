"""Many variables: what is left of the gap after 20 (n + 1) evaluations, beside other solvers. It needs Linux."""

import contextlib
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy import optimize

import gosolver

from . import report
from .problems import Function, Vector
from .timing import PAGE, Solve, Spent, bobyqa

SWEEPS = 20
NOISE = 1e-4  # relative
FLOOR = 1e-15


def tridiagonal(x: Vector) -> float:
    return float((x[0] - 1) ** 2 + np.arange(2, x.size + 1) @ (2 * x[1:] - x[:-1]) ** 2)


def broyden(x: Vector) -> float:
    padded = np.pad(x, 1)
    return float(np.sum(((3 - 2 * x) * x - padded[:-2] - 2 * padded[2:] + 1) ** 2))


def rosenbrock_pairs(x: Vector) -> float:
    return float(np.sum(100 * (x[1::2] - x[::2] ** 2) ** 2 + (1 - x[::2]) ** 2))


def graded(x: Vector) -> float:
    return float(np.logspace(0, 4, x.size) @ (np.cosh(x) - 1) + np.sum(np.diff(x) ** 2))


def mixed(x: Vector) -> float:
    """A bowl whose axes are the sines and cosines, so that a scaling of the variables is of no use."""
    waves = np.abs(np.fft.rfft(x - 1)) ** 2
    return float(np.linspace(1, 100, waves.size) @ waves / x.size)


# Each has the least value 0, and starts from this pattern with every entry changed by about a tenth.
PROBLEMS: dict[str, tuple[Function, list[float], float]] = {
    "tridiagonal": (tridiagonal, [1], 0),
    "Broyden": (broyden, [-1], 0),
    "Rosenbrock in pairs": (rosenbrock_pairs, [-1.2, 1], 0),
    "graded": (graded, [1, 2], 0),
    "mixed": (mixed, [3, 2, -1], 0),
    "tridiagonal, noisy": (tridiagonal, [1], NOISE),
}
SOLVERS: dict[str, Callable[[int], Solve]] = {
    "auto": lambda budget: partial(gosolver.minimize, options={"maxfev": budget}),
    "L-BFGS-B": lambda budget: partial(optimize.minimize, method="L-BFGS-B", tol=0, options={"maxfun": budget}),
    "BOBYQA": lambda _: bobyqa,
}


def run(solver: str, problem: str, n: int) -> tuple[float, float, float]:
    """Return the share of the gap that is left, the solver's seconds for each evaluation, and the peak of memory."""
    (fun, pattern, noise), random = PROBLEMS[problem], np.random.default_rng(0)
    x0, budget = np.resize(pattern, n) * (1 + 0.1 * random.standard_normal(n)), SWEEPS * (n + 1)
    values, inside = list[float](), 0.0

    def watched(x: Vector) -> float:
        nonlocal inside
        if len(values) == budget:
            raise Spent
        began = time.process_time()
        values.append(fun(x))
        inside += time.process_time() - began
        return values[-1] * (1 + noise * float(random.standard_normal()))

    began = time.process_time()
    with contextlib.suppress(Spent), np.errstate(all="ignore"):
        SOLVERS[solver](budget)(watched, x0)
    seconds = (time.process_time() - began - inside) / len(values)
    return float(np.nanmin(values)) / fun(x0), seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


def main() -> None:
    columns = [(name, 100) for name in SOLVERS] + [("auto", 1000), ("L-BFGS-B", 1000)]
    runs = []
    for solver, n in columns:
        with ProcessPoolExecutor(1) as fresh:
            runs.append(list(fresh.map(partial(run, solver, n=n), PROBLEMS)))
    rows = [["Problem", *(f"{solver}, n = {n:,}" for solver, n in columns)]]
    rows += [[name, *(f"{max(column[k][0], FLOOR):.0e}" for column in runs)] for k, name in enumerate(PROBLEMS)]
    rows.append(["Most µs for each evaluation", *(f"{1e6 * max(r[1] for r in column):,.0f}" for column in runs)])
    rows.append(["Most MB in the process", *(f"{column[-1][2]:.0f}" for column in runs)])
    report.publish(PAGE, "wide", report.table(rows), f"Measured on {report.machine()}.")


if __name__ == "__main__":
    main()
